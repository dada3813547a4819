/* The short-time Fourier transform (STFT): spectra of windowed stretches of audio. */
#ifndef TR_ACOUSTICS_SIGNAL_STFT_H
#define TR_ACOUSTICS_SIGNAL_STFT_H

#include "base/audio.h"
#include "dsp/fft.h"

#include <stdbool.h>

/* Tukey's window: flat between two raised cosines, which do not overlap. */
typedef struct {
    size_t frames;
    size_t rise;
    size_t fall;
    bool is_vorbis; /* sin(pi/2 w) in place of w: at half overlap, Hann's squares then add to 1 */
} tr_window;

static inline tr_window tr_hann_window(size_t frames)
{
    return (tr_window){.frames = frames, .rise = frames / 2, .fall = frames / 2};
}

/* One thread may use it at a time. */
typedef struct {
    size_t frames;
    double *window;
    tr_fft *fft;
    double offset; /* is taken off the samples; 0 at first */
} tr_stft;

/* The window is padded with zeros to the FFT's `size`. A failure leaves nothing to close. */
tr_status tr_stft_open(tr_stft *stft, tr_window window, size_t size, tr_error *error);
void tr_stft_close(tr_stft *stft);

/* Leaves in `fft` the spectrum of the window that opens at `start`. Silence surrounds `samples`. */
void tr_stft_transform(const tr_stft *stft, const float *samples, size_t frames, ptrdiff_t start);

/* Adds the power of that window in every channel to `power`, which has an entry for each bin. */
void tr_stft_add_power(const tr_stft *stft, const tr_audio *audio, ptrdiff_t start, double *power);

#endif
