/* The short-time Fourier transform (STFT) of a response, at 50% overlap, in third-octave bands. */
#ifndef TR_ACOUSTICS_SIGNAL_STFT_H
#define TR_ACOUSTICS_SIGNAL_STFT_H

#include "acoustics/iso3382/times.h"
#include "acoustics/signal/bands.h"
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

    /* Each band's centre on a scale from 0 (the 63 Hz octave and below) to 7 (8 kHz and above). */
    double octave[TR_STFT_BANDS];
} tr_stft;

/* `frames` counts from the onset. The hop follows `times`, so that little decays in one hop. */
tr_status tr_stft_open(tr_stft *stft, const tr_audio *audio, size_t onset, size_t frames,
                       tr_decay_times times, tr_error *error);
void tr_stft_close(tr_stft *stft);

/* A frequency inside a band: `share` runs from 0 at its lower edge to 1 at its upper edge. */
double tr_stft_band_hz(const tr_stft *stft, size_t band, double share);

/* Gives each band a positive factor, interpolated geometrically between those of the octaves. */
void tr_stft_interpolate(const tr_stft *stft, const double by_octave[TR_OCTAVE_BANDS],
                         double by_band[TR_STFT_BANDS]);

/* Leaves the spectrum of one STFT frame in `fft`, whose size is two hops. */
void tr_stft_transform(const tr_stft *stft, size_t channel, size_t stft_frame, tr_fft *fft);

/* Fills `spectra` with the bins of each channel in turn. */
void tr_stft_transform_all(const tr_stft *stft, size_t stft_frame, tr_fft *fft,
                           double complex *spectra);

#endif
