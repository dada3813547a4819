/* Powers and peaks of samples and spectra, and the typical value among several. */
#ifndef TR_ACOUSTICS_SIGNAL_LEVELS_H
#define TR_ACOUSTICS_SIGNAL_LEVELS_H

#include "base/audio.h"
#include "dsp/fft.h"

#include <stdbool.h>
#include <stdint.h>

/* In place of a channel's index: the energy of all channels, added up. */
#define TR_ALL_CHANNELS SIZE_MAX

enum {
    TR_MOST_NEIGHBOURS = 512
};

/* Frames `first` up to `end` of one channel or TR_ALL_CHANNELS, as audio that shares them. */
tr_audio tr_part_of(const tr_audio *audio, size_t channel, size_t first, size_t end);

/* The largest magnitude among the channels. */
double tr_frame_peak(const tr_audio *audio, size_t frame);

/* The length without the digital silence at the end: at least 1. */
size_t tr_sounding_frames(const tr_audio *audio);

/* Of all channels together. What lies past the end is silence. */
double tr_mean_power(const tr_audio *audio, size_t first, size_t frames);

/* These give 0 for no samples. The power is about the mean, so that an offset does not count. */
double tr_samples_mean(const float *samples, size_t frames);
double tr_samples_power(const float *samples, size_t frames);
double tr_samples_peak(const float *samples, size_t frames);
size_t tr_peak_index(const float *samples, size_t frames);

/* A response's constant offset: the mean of its later half, where it is quietest itself. */
static inline double tr_offset_of(const float *samples, size_t frames)
{
    return tr_samples_mean(samples + frames / 2, frames - frames / 2);
}

/* Quieter than any microphone's own noise. */
bool tr_is_silent(const float *samples, size_t frames);

/* exp(i * radians). */
static inline double complex tr_phasor(double radians)
{
    return cexp((double complex)I * radians);
}

/* From bin `from` up to, but not including, `to`. */
double tr_bins_energy(const double complex *spectrum, size_t from, size_t to);

/* The mean power of the bins between two frequencies, or of the next bin. 0 past the last. */
double tr_band_power(const tr_fft *fft, double rate_hz, double from_hz, double to_hz);

/* Sorts one or more values, and returns the one `share` of the way up, rounding down. */
double tr_quantile(double *values, size_t count, double share);

/* The same for up to TR_MOST_NEIGHBOURS values of a curve, which stay as they are. */
double tr_curve_quantile(const double *values, size_t count, double share);

/* Whether `*value` is the first of the highest within `reach` values to either side. */
bool tr_is_peak(const double *value, size_t reach);

#endif
