/*
 * Hard clipping leaves many samples on a flat top. Where later processing has rounded that, or a
 * limiter acted, the kurtosis shows it: reverberation is Gaussian, with 3, and clipping lowers it.
 */
#include "acoustics/signal/clipping.h"

#include "acoustics/signal/levels.h"
#include "acoustics/signal/thresholds.h"
#include "base/maths.h"

enum {
    FEWEST_ON_FLAT_TOP = 4,   /* samples; a free peak has one or two */
    FEWEST_AT_FULL_SCALE = 6, /* after lossy coding; a peak that was normalised has fewer */
    FEWEST_LEVEL_PEAKS = 8,   /* real rooms have up to four */
    FEWEST_CROSSINGS = 96,    /* of zero; each stands for two independent samples */
    CONTROL_BLOCKS = 8
};

/* Shares of the highest sample, or of full scale. */
static const float FLAT_TOP = 0.999F;     /* allows for dither */
static const float ROUNDED_TOP = 0.98F;   /* soft clipping comes this near */
static const float CODED_TOP = 0.97F;     /* a lossy codec keeps a flat top this near */
static const float SHOULDER = 0.9F;       /* a steady sine has a tenth of these on its top */
static const float LEAST_EXTREME = 0.05F; /* a side that is lower holds only noise */
static const float FLOAT_HEADROOM = 1.3F; /* beyond any overshoot: the format does not clip */
static const double FLAT_SHARE = 0.25;    /* of the samples on the shoulder */

/*
 * Reverberation has a kurtosis of 3, and the estimate from n samples a variance of 24 / n. Limiting
 * starts at the first of these values, and lasts until the second.
 */
static const double LIMITED_KURTOSIS = 2.7;
static const double FREE_KURTOSIS = 2.8;
static const double CERTAINTY = 4.0;        /* in standard errors */
static const double LONGEST_BLOCK_S = 0.25; /* the decay itself would raise the kurtosis */
static const double LOUD_SHARE = 0.5;       /* of the peak: a block under it was not limited */

/* The samples at or beyond either limit. Equal taps of a computed response do not count. */
static tr_clipped reaching(const float *samples, size_t frames, float low, float high)
{
    tr_clipped found = {0};

    for (size_t i = 0; i + 1 < frames; ++i) {
        if ((samples[i] >= high || samples[i] <= low) && samples[i + 1] != 0.0F) {
            found.peaks += found.count == 0 || i > found.last + 1;
            found.first = found.count++ == 0 ? i : found.first;
            found.last = i;
        }
    }
    return found;
}

/* Each side is judged by itself, as an offset or a faulty stage clips only one. Sets the peak. */
static tr_clipped flat_tops(const float *samples, size_t frames, float *peak)
{
    float extremes[2] = {0.0F, 0.0F};
    size_t on_top[2] = {0, 0};
    size_t on_shoulder[2] = {0, 0};
    float limits[2];

    *peak = (float)tr_samples_peak(samples, frames);

    /* The quiet end cannot hold a top. */
    while (frames > 2 && fabsf(samples[frames - 2]) <= LEAST_EXTREME * *peak) {
        --frames;
    }
    for (size_t i = 0; i < frames; ++i) {
        extremes[0] = samples[i] < extremes[0] ? samples[i] : extremes[0];
        extremes[1] = samples[i] > extremes[1] ? samples[i] : extremes[1];
    }
    for (size_t i = 0; i + 1 < frames; ++i) {
        const size_t side = samples[i] > 0.0F;

        if (fabsf(samples[i]) > LEAST_EXTREME * *peak && samples[i + 1] != 0.0F) {
            on_top[side] += samples[i] / extremes[side] >= FLAT_TOP;
            on_shoulder[side] += samples[i] / extremes[side] >= SHOULDER;
        }
    }
    for (size_t side = 0; side < 2; ++side) {
        const bool is_flat = on_top[side] >= FEWEST_ON_FLAT_TOP &&
                             (double)on_top[side] > FLAT_SHARE * (double)on_shoulder[side];

        limits[side] = is_flat ? FLAT_TOP * extremes[side] : NAN;
    }
    return reaching(samples, frames, limits[0], limits[1]);
}

tr_clipped tr_find_clipped(const float *samples, size_t frames)
{
    float peak = 0.0F;
    const tr_clipped flat = flat_tops(samples, frames, &peak);

    if (peak >= FLAT_TOP && peak < FLOAT_HEADROOM) {
        const tr_clipped full = reaching(samples, frames, -FLAT_TOP, FLAT_TOP);

        return full.count > 1 ? full : flat;
    }
    return tr_is_silent(samples, frames) ? (tr_clipped){0} : flat;
}

typedef struct {
    size_t end;
    size_t crossings;
    double peak;
    double kurtosis; /* NAN when the block has too few zero crossings */
} block_shape;

static block_shape shape_from(const float *samples, size_t start, size_t frames, double rate_hz)
{
    const size_t shortest = start + tr_frames(TR_LEVEL_S, rate_hz);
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
        if (sum / count < fmin(LIMITED_KURTOSIS, 3.0 - CERTAINTY * sqrt(24.0 / (2.0 * count)))) {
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
    float peak = 0.0F;
    const tr_clipped flat = flat_tops(samples, frames, &peak);

    if (flat.count > 0 || peak == 0.0F) {
        return flat.count > 0 ? flat.last + 1 : 0;
    }

    /* Soft clipping brings separate peaks to one height. */
    const tr_clipped level = reaching(samples, frames, -ROUNDED_TOP * peak, ROUNDED_TOP * peak);

    return tr_max_size(level.peaks >= FEWEST_LEVEL_PEAKS ? level.last + 1 : 0,
                       limiting_end(samples, frames, rate_hz, (double)peak));
}

bool tr_clipped_before_coding(const tr_audio *audio)
{
    for (size_t c = 0; c < audio->channels; ++c) {
        if (reaching(audio->samples[c], audio->frames, -CODED_TOP, CODED_TOP).count >=
            FEWEST_AT_FULL_SCALE) {
            return true;
        }
    }
    return false;
}
