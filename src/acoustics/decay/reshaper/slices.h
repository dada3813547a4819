/* A response as a row of overlapping, windowed slices, whose spectra are cut into bands. */
#ifndef TR_ACOUSTICS_DECAY_RESHAPER_SLICES_H
#define TR_ACOUSTICS_DECAY_RESHAPER_SLICES_H

#include "base/audio.h"
#include "dsp/fft.h"

enum {
    TR_SLICE_BANDS = 48 /* at most */
};

/*
 * Slice n is two hops long and centred n hops after the onset. So the direct sound and all that
 * comes before it lie in slice 0 alone.
 */
typedef struct {
    const tr_audio *audio;
    size_t onset;
    size_t hop;
    size_t count;   /* of slices that are centred inside the sound */
    double *window; /* applied twice, it adds up to 1 */
    size_t bands;
    size_t edge[TR_SLICE_BANDS + 1]; /* the first bin of each band: thirds, where the bins allow */
} tr_slices;

/* `frames` counts from the onset. The hop follows `rt_s`, so that a slice decays only a little. */
tr_status tr_slices_open(tr_slices *slices, const tr_audio *audio, size_t onset, size_t frames,
                         double rt_s, tr_error *error);
void tr_slices_close(tr_slices *slices);

/* Leaves the spectrum of one slice in `fft`, whose size is two hops. */
void tr_slices_transform(const tr_slices *slices, size_t channel, size_t slice, tr_fft *fft);

/* Fills `spectra` with the bins of each channel in turn. */
void tr_slices_transform_all(const tr_slices *slices, size_t slice, tr_fft *fft,
                             double complex *spectra);

static inline double tr_bin_power(double complex bin)
{
    return creal(bin) * creal(bin) + cimag(bin) * cimag(bin);
}

#endif
