#include "acoustics/iso3382/envelope.h"

#include "base/maths.h"

#include <stdlib.h>

enum {
    ARRAYS = 3,

    /* In blocks. */
    SPAN = 5,
    BUILD_UP = 15, /* a rise this soon after an attack belongs to it */
    NOISE_SPAN = 10
};

static const double STEP_DB = 4.0;
static const double LEAST_STEP_DB = 2.5; /* where the level is smooth */
static const double STEP_SCATTERS = 4.0;
static const double BASS_STEP_DB = 12.0; /* a narrow band wavers, so it needs more */
static const double SUBWOOFER_STEP_DB = 24.0;
static const double SUBWOOFER_HZ = 200.0; /* the RMS frequency of all the sound */
static const double LONE_ECHO_DB = -35.0; /* the median under the loudest block */
static const double OVER_NOISE_DB = 12.0;
static const double FAINTEST_DB = -36.0; /* under the loudest, and so under the span of T30 */

static void measure_block(const float *samples, size_t frames, double *power, double *treble)
{
    double sum = 0.0;
    double squares = 0.0;
    double steps = 0.0;
    double last = (double)samples[0];

    for (size_t i = 0; i < frames; ++i) {
        const double sample = (double)samples[i];

        sum += sample;
        squares += sample * sample;
        steps += tr_square(sample - last);
        last = sample;
    }
    *power = fmax(squares / (double)frames - tr_square(sum / (double)frames), 0.0);
    *treble = steps / (double)frames;
}

/* Blocks past the end are silent. */
static double median_from(const tr_envelope *envelope, const double *values, size_t first)
{
    double sorted[SPAN] = {0.0};

    for (size_t i = 0; i < SPAN; ++i) {
        const double power = first + i < envelope->count ? values[first + i] : 0.0;
        size_t at = i;

        for (; at > 0 && sorted[at - 1] > power; --at) {
            sorted[at] = sorted[at - 1];
        }
        sorted[at] = power;
    }
    return sorted[SPAN / 2];
}

/* The power of the quietest stretch, leaving digital silence and the last tenth aside. */
static double noise_of(const tr_envelope *envelope)
{
    size_t end = envelope->count;
    double noise = INFINITY;

    while (end > 0 && envelope->power[end - 1] == 0.0) {
        --end;
    }
    end -= end / NOISE_SPAN;
    for (size_t b = 0; b + NOISE_SPAN <= end; b += NOISE_SPAN) {
        if (envelope->power[b] > 0.0) {
            noise = fmin(noise, tr_envelope_mean(envelope, envelope->power, b, b + NOISE_SPAN));
        }
    }
    return isfinite(noise) ? noise : 0.0;
}

tr_status tr_envelope_open(tr_envelope *envelope, const tr_audio *audio, size_t channel,
                           tr_error *error)
{
    const size_t block = tr_max_size(tr_frames(TR_ENVELOPE_BLOCK_S, audio->rate_hz), 1);
    const size_t count = audio->frames / block;
    double *const values = calloc(ARRAYS * count + 1, sizeof(double));

    if (!values) {
        return tr_fail_memory(error);
    }
    *envelope = (tr_envelope){.block = block,
                              .count = count,
                              .power = values,
                              .median = values + count,
                              .treble = values + 2 * count};
    for (size_t b = 0; b < count; ++b) {
        measure_block(audio->samples[channel] + b * block, block, &envelope->power[b],
                      &envelope->treble[b]);
    }
    for (size_t b = 0; b < count; ++b) {
        envelope->median[b] = median_from(envelope, envelope->power, b);
    }
    envelope->noise = noise_of(envelope);
    envelope->is_bass = tr_envelope_mean(envelope, envelope->treble, 0, count) <
                        tr_envelope_mean(envelope, envelope->power, 0, count) *
                            tr_square(2.0 * M_PI * SUBWOOFER_HZ / audio->rate_hz);
    return TR_OK;
}

void tr_envelope_close(tr_envelope *envelope)
{
    free(envelope->power);
    envelope->power = NULL;
}

double tr_envelope_mean(const tr_envelope *envelope, const double *values, size_t from, size_t to)
{
    const size_t end = tr_min_size(to, envelope->count);
    double sum = 0.0;

    for (size_t b = from; b < end; ++b) {
        sum += values[b];
    }
    return from < end ? sum / (double)(end - from) : 0.0;
}

static double highest_median(const tr_envelope *envelope, size_t from, size_t to)
{
    double highest = 0.0;

    for (size_t b = from; b < tr_min_size(to, envelope->count); ++b) {
        highest = fmax(highest, envelope->median[b]);
    }
    return highest;
}

/* A median rises up to two blocks ahead of the sound. The steepest block is its true start. */
static size_t steepest_block(const tr_envelope *envelope, size_t from)
{
    const double *const power = envelope->power;
    size_t steepest = from;

    for (size_t b = from + 1; from > 0 && b < tr_min_size(from + SPAN, envelope->count); ++b) {
        if (power[b] * power[steepest - 1] > power[steepest] * power[b - 1]) {
            steepest = b;
        }
    }
    return steepest;
}

static double median_before(const tr_envelope *envelope, size_t block)
{
    return block >= SPAN ? envelope->median[block - SPAN] : 0.0;
}

/* The mean change from block to block before `block`. */
static double scatter_db(const tr_envelope *envelope, size_t block)
{
    double sum = 0.0;

    for (size_t b = block - SPAN + 1; b < block; ++b) {
        sum += fabs(tr_power_to_db(envelope->treble[b]) - tr_power_to_db(envelope->treble[b - 1]));
    }
    return sum / (SPAN - 1);
}

static bool steps_up(const tr_envelope *envelope, size_t block)
{
    const double before = median_before(envelope, block);
    const double after = envelope->median[block];

    if (after <= tr_db_to_power(LEAST_STEP_DB) * before) {
        return false;
    }
    for (size_t b = block - tr_min_size(block, SPAN);
         b < tr_min_size(block + SPAN, envelope->count); ++b) {
        if (after < envelope->power[b] * tr_db_to_power(LONE_ECHO_DB)) {
            return false;
        }
    }
    if (envelope->is_bass) {
        return after > tr_db_to_power(SUBWOOFER_STEP_DB) * before;
    }
    if (after > tr_db_to_power(BASS_STEP_DB) * before) {
        return true;
    }

    const double step = tr_db_to_power(
        tr_clamp(STEP_SCATTERS * scatter_db(envelope, block), LEAST_STEP_DB, STEP_DB));

    return after > step * before &&
           median_from(envelope, envelope->treble, block) >
               step * median_from(envelope, envelope->treble, block - SPAN);
}

size_t tr_envelope_attacks(const tr_envelope *envelope, tr_attack *attacks, size_t most)
{
    const double loudest = highest_median(envelope, 0, envelope->count);
    const double least = fmax(loudest * tr_db_to_power(FAINTEST_DB),
                              envelope->noise * tr_db_to_power(OVER_NOISE_DB));
    size_t count = 0;
    bool was_rising = false;

    for (size_t b = 0; b < envelope->count && count < most; ++b) {
        const bool rises = envelope->median[b] > least && steps_up(envelope, b);

        if (rises && !was_rising && (count == 0 || b >= attacks[count - 1].block + BUILD_UP)) {
            const size_t start = steepest_block(envelope, b);

            attacks[count++] =
                (tr_attack){start, median_before(envelope, b),
                            highest_median(envelope, start, start + BUILD_UP - SPAN)};
        }
        was_rising = rises;
    }
    return count;
}
