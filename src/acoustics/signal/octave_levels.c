#include "acoustics/signal/octave_levels.h"

#include "acoustics/signal/levels.h"
#include "acoustics/signal/stft.h"
#include "base/maths.h"

#include <stdlib.h>

size_t tr_octave_levels_block(double rate_hz, double block_s)
{
    return tr_fft_fast_size(tr_frames(block_s, rate_hz));
}

tr_status tr_octave_levels_of(const float *samples, size_t frames, double rate_hz, double block_s,
                              tr_octave_levels *levels, tr_error *error)
{
    const size_t size = tr_octave_levels_block(rate_hz, block_s);
    const size_t blocks = frames / size;
    const double bins_per_hz = (double)size / rate_hz;
    tr_stft stft;

    *levels = (tr_octave_levels){
        blocks, (double)size / rate_hz, {calloc(TR_OCTAVE_BANDS * blocks + 1, sizeof(double))}};
    if (!levels->energy[0]) {
        return tr_fail_memory(error);
    }
    TR_TRY(tr_stft_open(&stft, (tr_window){size, .rise = size / 4, .fall = size / 4}, size, error));

    for (size_t octave = 1; octave < TR_OCTAVE_BANDS; ++octave) {
        levels->energy[octave] = levels->energy[0] + octave * blocks;
    }
    for (size_t b = 0; b < blocks; ++b) {
        tr_stft_transform(&stft, samples, frames, (ptrdiff_t)(b * size));
        for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
            const tr_band band = tr_band_at(TR_BANDS_OCTAVE, octave);
            const size_t to = tr_min_size((size_t)(band.high_hz * bins_per_hz), stft.fft->bins);

            levels->energy[octave][b] =
                tr_bins_energy(stft.fft->spectrum, (size_t)(band.low_hz * bins_per_hz), to);
        }
    }
    tr_stft_close(&stft);
    return TR_OK;
}

void tr_octave_levels_clear(tr_octave_levels *levels)
{
    free(levels->energy[0]);
    *levels = (tr_octave_levels){0};
}

size_t tr_loudest_block(const tr_octave_levels *levels, size_t octave)
{
    const double *const energy = levels->energy[octave];
    size_t loudest = 0;

    for (size_t b = 1; b < levels->blocks; ++b) {
        loudest = energy[b] > energy[loudest] ? b : loudest;
    }
    return loudest;
}
