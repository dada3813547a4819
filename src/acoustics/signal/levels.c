#include "acoustics/signal/levels.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

tr_audio tr_part_of(const tr_audio *audio, size_t channel, size_t first, size_t end)
{
    tr_audio part = {.rate_hz = audio->rate_hz, .frames = end - first};

    for (size_t c = 0; c < audio->channels; ++c) {
        if (channel == TR_ALL_CHANNELS || channel == c) {
            part.samples[part.channels++] = audio->samples[c] + first;
        }
    }
    return part;
}

double tr_frame_peak(const tr_audio *audio, size_t frame)
{
    float largest = 0.0F;

    for (size_t c = 0; c < audio->channels; ++c) {
        largest = fmaxf(largest, fabsf(audio->samples[c][frame]));
    }
    return (double)largest;
}

size_t tr_sounding_frames(const tr_audio *audio)
{
    size_t latest = tr_min_size(audio->frames, 1);

    for (size_t c = 0; c < audio->channels; ++c) {
        size_t end = audio->frames;

        while (end > latest && audio->samples[c][end - 1] == 0.0F) {
            --end;
        }
        latest = end;
    }
    return latest;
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

double tr_mean_power(const tr_audio *audio, size_t first, size_t frames)
{
    const size_t held = first < audio->frames ? tr_min_size(frames, audio->frames - first) : 0;
    double power = 0.0;

    for (size_t c = 0; c < audio->channels && held > 0; ++c) {
        power += moment(audio->samples[c] + first, held, 0.0, true);
    }
    return power * (double)held / (double)frames;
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
    return frames > 0 ? fabs((double)samples[tr_peak_index(samples, frames)]) : 0.0;
}

size_t tr_peak_index(const float *samples, size_t frames)
{
    size_t index = 0;
    float peak = 0.0F;

    for (size_t i = 0; i < frames; ++i) {
        if (fabsf(samples[i]) > peak) {
            peak = fabsf(samples[i]);
            index = i;
        }
    }
    return index;
}

bool tr_is_silent(const float *samples, size_t frames)
{
    return tr_samples_power(samples, frames) < tr_db_to_power(-120.0);
}

double tr_bins_energy(const double complex *spectrum, size_t from, size_t to)
{
    double energy = 0.0;

    for (size_t k = from; k < to; ++k) {
        energy += tr_bin_power(spectrum[k]);
    }
    return energy;
}

double tr_band_power(const tr_fft *fft, double rate_hz, double from_hz, double to_hz)
{
    const double bin_hz = rate_hz / (double)fft->size;
    const size_t from = (size_t)ceil(from_hz / bin_hz);
    const size_t to = tr_min_size(tr_max_size((size_t)ceil(to_hz / bin_hz), from + 1), fft->bins);

    return from < to ? tr_bins_energy(fft->spectrum, from, to) / (double)(to - from) : 0.0;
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

double tr_curve_quantile(const double *values, size_t count, double share)
{
    double copy[TR_MOST_NEIGHBOURS];

    return tr_quantile(memcpy(copy, values, count * sizeof(double)), count, share);
}

bool tr_is_peak(const double *value, size_t reach)
{
    for (size_t i = 1; i <= reach; ++i) {
        if (*(value - i) >= *value || value[i] > *value) {
            return false;
        }
    }
    return true;
}
