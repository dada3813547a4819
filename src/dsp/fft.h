/* Access to FFTW. Linking this in makes its planners safe on any thread, in both precisions. */
#ifndef TR_DSP_FFT_H
#define TR_DSP_FFT_H

#include "base/error.h"

#include <complex.h>
#include <stddef.h>

/* A real transform in double precision with its own buffers, for work off the audio thread. */
typedef struct {
    size_t size;
    size_t bins; /* size / 2 + 1 */
    double *samples;
    double complex *spectrum;
    struct fftw_plan_s *forward;
    struct fftw_plan_s *inverse;
} tr_fft;

/* The smallest even size from `frames` up that has no prime factor above 5. */
size_t tr_fft_fast_size(size_t frames);

/* The buffers start as zeros. */
tr_status tr_fft_new(size_t size, tr_fft **fft, tr_error *error);
void tr_fft_free(tr_fft *fft);

/* Fills `samples` from float audio, cut or padded with zeros to the size. */
void tr_fft_load(tr_fft *fft, const float *samples, size_t frames);

/* From `samples` to `spectrum`. */
void tr_fft_forward(tr_fft *fft);

/* From `spectrum`, which it spoils, to `samples`. Scaled so that it undoes tr_fft_forward. */
void tr_fft_inverse(tr_fft *fft);

static inline double tr_bin_power(double complex bin)
{
    return creal(bin) * creal(bin) + cimag(bin) * cimag(bin);
}

#endif
