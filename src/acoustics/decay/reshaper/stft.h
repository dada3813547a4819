/* The short-time Fourier transform (STFT) of a response, at 50% overlap, in third-octave bands. */
#ifndef TR_ACOUSTICS_DECAY_RESHAPER_STFT_H
#define TR_ACOUSTICS_DECAY_RESHAPER_STFT_H

#include "base/audio.h"
#include "dsp/fft.h"

enum {
    TR_STFT_BANDS = 48 /* at most */
};

/*
 * STFT frame n is two hops long and centred n hops after the onset. So the direct sound and all
 * that comes before it lie in STFT frame 0 alone.
 */
typedef struct {
    const tr_audio *audio;
    size_t onset;
    size_t hop;
    size_t count;   /* of STFT frames that are centred inside the sound */
    double *window; /* for analysis and synthesis: its overlapped squares add up to 1 */
    size_t bands;
    size_t edge[TR_STFT_BANDS + 1]; /* the first bin of each band: thirds, where the bins allow */
} tr_stft;

/* `frames` counts from the onset. The hop follows `rt_s`, so that an STFT frame decays only a
 * little. */
tr_status tr_stft_open(tr_stft *stft, const tr_audio *audio, size_t onset, size_t frames,
                       double rt_s, tr_error *error);
void tr_stft_close(tr_stft *stft);

/* Leaves the spectrum of one STFT frame in `fft`, whose size is two hops. */
void tr_stft_transform(const tr_stft *stft, size_t channel, size_t stft_frame, tr_fft *fft);

/* Fills `spectra` with the bins of each channel in turn. */
void tr_stft_transform_all(const tr_stft *stft, size_t stft_frame, tr_fft *fft,
                           double complex *spectra);

static inline double tr_bin_power(double complex bin)
{
    return creal(bin) * creal(bin) + cimag(bin) * cimag(bin);
}

#endif
