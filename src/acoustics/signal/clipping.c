/*
 * Hard clipping leaves many samples on a flat top. Where later processing has rounded that, or a
 * limiter acted, the kurtosis shows it: reverberation is Gaussian, with 3, and clipping lowers it.
 */
#include "acoustics/signal/clipping.h"

#include "base/maths.h"

enum {
    FEWEST_ON_FLAT_TOP = 4,
    FEWEST_AT_FULL_SCALE = 6, /* a peak that was normalised has fewer */
    FEWEST_CROSSINGS = 96,    /* of zero; each stands for two independent samples */
    CONTROL_BLOCKS = 8
};

static const float FLAT_TOP = 0.999F; /* of the extreme */
static const float LEVEL_PEAKS = 0.995F;
static const float LEAST_EXTREME = 0.05F; /* of the peak */
static const float FULL_SCALE = 0.97F;
static const float SHOULDER = 0.9F;
static const double FLAT_SHARE = 0.25; /* of the samples on the shoulder; a steady sine has 0.1 */

static const double SHORTEST_BLOCK_S = 0.02;
static const double LONGEST_BLOCK_S = 0.25;
static const double GAUSSIAN_KURTOSIS = 3.0;
static const double KURTOSIS_VARIANCE = 24.0; /* times 1 / n, for n independent samples */
static const double CERTAINTY = 4.0;          /* in standard errors */
static const double LIMITED_KURTOSIS = 2.7;
static const double FREE_KURTOSIS = 2.8;
static const double LOUD_SHARE = 0.5; /* of the peak: a block under it was not limited */

/* `extreme` is the highest or the lowest sample. An offset or a faulty stage clips only one. */
static size_t flat_top_end(const float *samples, size_t frames, float extreme)
{
    const float scale = 1.0F / extreme;
    size_t flat = 0;
    size_t shoulder = 0;
    size_t end = 0;

    for (size_t i = 0; i + 1 < frames; ++i) {
        if (scale * samples[i] >= SHOULDER) {
            /* Equal taps of a computed response have silence between them. */
            const bool sticks = scale * samples[i] >= FLAT_TOP && samples[i + 1] != 0.0F;

            shoulder += 1;
            flat += sticks;
            end = sticks ? i + 1 : end;
        }
    }
    return flat >= FEWEST_ON_FLAT_TOP && (double)flat > FLAT_SHARE * (double)shoulder ? end : 0;
}

/* Soft clipping brings separate peaks to one height. Four of a free decay match once in 3000 times.
 */
static size_t level_peaks_end(const float *samples, size_t frames, float peak)
{
    const float least = LEVEL_PEAKS * peak;
    size_t peaks = 0;
    size_t end = 0;

    for (size_t i = 0; i + 1 < frames; ++i) {
        if (fabsf(samples[i]) > least && samples[i + 1] != 0.0F) {
            peaks += end == 0 || i > end || samples[i] * samples[i - 1] < 0.0F;
            end = i + 1;
        }
    }
    return peaks >= FEWEST_ON_FLAT_TOP ? end : 0;
}

typedef struct {
    size_t end;
    size_t crossings;
    double peak;
    double kurtosis; /* NAN when the block has too few zero crossings */
} block_shape;

static block_shape shape_from(const float *samples, size_t start, size_t frames, double rate_hz)
{
    const size_t shortest = start + tr_frames(SHORTEST_BLOCK_S, rate_hz);
    const size_t longest = tr_min_size(start + tr_frames(LONGEST_BLOCK_S, rate_hz), frames);
    block_shape shape = {.end = start};
    double second = 0.0;
    double fourth = 0.0;

    for (; shape.end < longest && (shape.end < shortest || shape.crossings < FEWEST_CROSSINGS);
         ++shape.end) {
        const double sample = (double)samples[shape.end];

        shape.crossings += shape.end > start && sample * (double)samples[shape.end - 1] < 0.0;
        shape.peak = fmax(shape.peak, fabs(sample));
        second += tr_square(sample);
        fourth += tr_square(tr_square(sample));
    }
    shape.kurtosis = shape.crossings >= FEWEST_CROSSINGS
                         ? (double)(shape.end - start) * fourth / tr_square(second)
                         : (double)NAN;
    return shape;
}

/* Synthetic noise may have a low kurtosis throughout, so what follows must be Gaussian. */
static size_t limiting_end(const float *samples, size_t frames, double rate_hz, double peak)
{
    block_shape shape = {.peak = peak};
    size_t end = 0;
    double sum = 0.0; /* of the kurtosis of a run of blocks, weighted by their crossings */
    double count = 0.0;
    bool limited = false;
    double control = 0.0;

    while (shape.end < frames && shape.peak > LOUD_SHARE * peak) {
        shape = shape_from(samples, shape.end, frames, rate_hz);
        if (isnan(shape.kurtosis) || (count == 0.0 && shape.kurtosis > LIMITED_KURTOSIS)) {
            continue;
        }
        sum += shape.kurtosis * (double)shape.crossings;
        count += (double)shape.crossings;
        if (sum / count <
            fmin(LIMITED_KURTOSIS,
                 GAUSSIAN_KURTOSIS - CERTAINTY * sqrt(KURTOSIS_VARIANCE / (2.0 * count)))) {
            limited = true;
            end = shape.kurtosis < FREE_KURTOSIS ? shape.end : end;
        }
    }
    for (size_t i = 0; limited && i < CONTROL_BLOCKS; ++i) {
        shape = shape_from(samples, shape.end, frames, rate_hz);
        control += isnan(shape.kurtosis) ? 0.0 : shape.kurtosis - FREE_KURTOSIS;
    }
    return limited && control > 0.0 ? end : 0;
}

size_t tr_clipping_end(const float *samples, size_t frames, double rate_hz)
{
    float highest = 0.0F;
    float lowest = 0.0F;

    for (size_t i = 0; i < frames; ++i) {
        highest = samples[i] > highest ? samples[i] : highest;
        lowest = samples[i] < lowest ? samples[i] : lowest;
    }

    const float extremes[] = {highest, lowest};
    const float peak = fmaxf(highest, -lowest);
    size_t flat_end = 0;

    for (size_t side = 0; side < TR_COUNT(extremes); ++side) {
        if (fabsf(extremes[side]) > LEAST_EXTREME * peak) {
            flat_end = tr_max_size(flat_end, flat_top_end(samples, frames, extremes[side]));
        }
    }
    return flat_end > 0 ? flat_end
                        : tr_max_size(level_peaks_end(samples, frames, peak),
                                      limiting_end(samples, frames, rate_hz, (double)peak));
}

bool tr_clipped_before_coding(const tr_audio *audio)
{
    for (size_t c = 0; c < audio->channels; ++c) {
        size_t count = 0;

        for (size_t i = 0; i < audio->frames; ++i) {
            count += fabsf(audio->samples[c][i]) >= FULL_SCALE;
        }
        if (count >= FEWEST_AT_FULL_SCALE) {
            return true;
        }
    }
    return false;
}
