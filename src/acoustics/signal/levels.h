/* Powers of samples, and the typical value among several. */
#ifndef TR_ACOUSTICS_SIGNAL_LEVELS_H
#define TR_ACOUSTICS_SIGNAL_LEVELS_H

#include "dsp/fft.h"

#include <stdbool.h>
#include <stddef.h>

/* exp(i * radians). */
static inline double complex tr_phasor(double radians)
{
    return cexp((double complex)I * radians);
}

/* From bin `from` up to, but not including, `to`. */
double tr_bins_energy(const double complex *spectrum, size_t from, size_t to);

/* These give 0 for no samples. The power is about the mean, so that an offset does not count. */
double tr_samples_mean(const float *samples, size_t frames);
double tr_samples_power(const float *samples, size_t frames);
double tr_samples_peak(const float *samples, size_t frames);

/* Quieter than any microphone's own noise. */
bool tr_is_silent(const float *samples, size_t frames);

/* Sorts one or more values, and returns the one `share` of the way up, rounding down. */
double tr_quantile(double *values, size_t count, double share);

#endif
