#include "acoustics/signal/stft.h"

#include "acoustics/signal/fade.h"

#include <stdlib.h>
#include <string.h>

tr_status tr_stft_open(tr_stft *stft, tr_window window, size_t size, tr_error *error)
{
    *stft = (tr_stft){.frames = window.frames};
    TR_TRY(tr_fft_new(size, &stft->fft, error));

    stft->window = calloc(window.frames, sizeof(double));
    if (!stft->window) {
        tr_stft_close(stft);
        return tr_fail_memory(error);
    }
    for (size_t i = 0; i < window.frames; ++i) {
        /* The window is periodic: it would be shut one frame after its last. */
        const double gain = tr_fade_gain(i, window.frames + 1, window.rise, window.fall);

        stft->window[i] = window.is_vorbis ? sin(M_PI_2 * gain) : gain;
    }
    return TR_OK;
}

void tr_stft_close(tr_stft *stft)
{
    tr_fft_free(stft->fft);
    free(stft->window);
    *stft = (tr_stft){0};
}

void tr_stft_transform(const tr_stft *stft, const float *samples, size_t frames, ptrdiff_t start)
{
    const ptrdiff_t left = (ptrdiff_t)frames - start;
    const ptrdiff_t end = left < (ptrdiff_t)stft->frames ? left : (ptrdiff_t)stft->frames;

    memset(stft->fft->samples, 0, stft->fft->size * sizeof(double));
    for (ptrdiff_t i = start < 0 ? -start : 0; i < end; ++i) {
        stft->fft->samples[i] = stft->window[i] * ((double)samples[start + i] - stft->offset);
    }
    tr_fft_forward(stft->fft);
}

void tr_stft_add_power(const tr_stft *stft, const tr_audio *audio, ptrdiff_t start, double *power)
{
    for (size_t c = 0; c < audio->channels; ++c) {
        tr_stft_transform(stft, audio->samples[c], audio->frames, start);
        for (size_t k = 0; k < stft->fft->bins; ++k) {
            power[k] += tr_bin_power(stft->fft->spectrum[k]);
        }
    }
}
