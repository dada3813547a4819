#include "acoustics/signal/levels.h"

#include "base/maths.h"

#include <stdlib.h>

double tr_bins_energy(const double complex *spectrum, size_t from, size_t to)
{
    double energy = 0.0;

    for (size_t k = from; k < to; ++k) {
        energy += tr_bin_power(spectrum[k]);
    }
    return energy;
}

/* The mean of the samples less `offset`, or of the squares of that. */
static inline double moment(const float *samples, size_t frames, double offset, bool squared)
{
    double sums[8] = {0.0}; /* independent, so that they run in parallel */
    double sum = 0.0;
    size_t i = 0;

    for (; i + TR_COUNT(sums) <= frames; i += TR_COUNT(sums)) {
        for (size_t k = 0; k < TR_COUNT(sums); ++k) {
            const double value = (double)samples[i + k] - offset;

            sums[k] += squared ? value * value : value;
        }
    }
    for (; i < frames; ++i) {
        const double value = (double)samples[i] - offset;

        sum += squared ? value * value : value;
    }
    for (size_t k = 0; k < TR_COUNT(sums); ++k) {
        sum += sums[k];
    }
    return frames > 0 ? sum / (double)frames : 0.0;
}

double tr_samples_mean(const float *samples, size_t frames)
{
    return moment(samples, frames, 0.0, false);
}

double tr_samples_power(const float *samples, size_t frames)
{
    return moment(samples, frames, tr_samples_mean(samples, frames), true);
}

double tr_samples_peak(const float *samples, size_t frames)
{
    float peak = 0.0F;

    for (size_t i = 0; i < frames; ++i) {
        peak = fabsf(samples[i]) > peak ? fabsf(samples[i]) : peak;
    }
    return (double)peak;
}

bool tr_is_silent(const float *samples, size_t frames)
{
    return tr_samples_power(samples, frames) < tr_db_to_power(-120.0);
}

static int by_value(const void *a, const void *b)
{
    const double first = *(const double *)a;
    const double second = *(const double *)b;

    return (first > second) - (first < second);
}

double tr_quantile(double *values, size_t count, double share)
{
    qsort(values, count, sizeof(double), by_value);
    return values[(size_t)(share * (double)(count - 1))];
}
