#include "acoustics/signal/octave_levels.h"

#include "acoustics/signal/levels.h"
#include "acoustics/signal/stft.h"
#include "base/maths.h"

#include <stdlib.h>

enum {
    FADED_PART = 4
};

static void measure_block(const tr_fft *fft, double rate_hz, size_t block, tr_octave_levels *levels)
{
    const double bins_per_hz = (double)fft->size / rate_hz;

    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        const tr_band band = tr_band_at(TR_BANDS_OCTAVE, octave);
        const size_t to = tr_min_size((size_t)(band.high_hz * bins_per_hz), fft->bins);

        levels->energy[octave][block] =
            tr_bins_energy(fft->spectrum, (size_t)(band.low_hz * bins_per_hz), to);
    }
}

size_t tr_octave_levels_block(double rate_hz, double block_s)
{
    return tr_fft_fast_size(tr_frames(block_s, rate_hz));
}

tr_status tr_octave_levels_of(const float *samples, size_t frames, double rate_hz, double block_s,
                              tr_octave_levels *levels, tr_error *error)
{
    const size_t size = tr_octave_levels_block(rate_hz, block_s);
    const size_t blocks = frames / size;
    const tr_window window = {.frames = size, .rise = size / FADED_PART, .fall = size / FADED_PART};
    tr_stft stft;

    *levels = (tr_octave_levels){
        blocks, (double)size / rate_hz, {calloc(TR_OCTAVE_BANDS * blocks + 1, sizeof(double))}};
    if (!levels->energy[0]) {
        return tr_fail_memory(error);
    }
    TR_TRY(tr_stft_open(&stft, window, size, error));

    for (size_t octave = 1; octave < TR_OCTAVE_BANDS; ++octave) {
        levels->energy[octave] = levels->energy[0] + octave * blocks;
    }
    for (size_t b = 0; b < blocks; ++b) {
        tr_stft_transform(&stft, samples, frames, (ptrdiff_t)(b * size));
        measure_block(stft.fft, rate_hz, b, levels);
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
