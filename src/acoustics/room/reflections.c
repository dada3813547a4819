/*
 * Heyser's energy-time curve: the magnitude of the analytic signal. The spectrum is tapered at both
 * ends, since a sharp edge would give each arrival side lobes that look like reflections.
 */
#include "acoustics/room/reflections.h"

#include "acoustics/quality/grading.h"
#include "acoustics/signal/fade.h"
#include "acoustics/signal/levels.h"
#include "base/maths.h"
#include "dsp/fft.h"

#include <stdlib.h>

enum {
    RATE_HZ = 1000 * TR_EARLY_POINTS_PER_MS,
    DIRECT = TR_EARLY_LEAD_MS * TR_EARLY_POINTS_PER_MS,
    RESOLUTION = TR_EARLY_POINTS_PER_MS / 4, /* nearer arrivals are one */
    SURROUNDINGS = 2 * TR_EARLY_POINTS_PER_MS,
};

/* The stretch that is transformed. It is a whole number of frames at the usual rates. */
static const double LEAD_S = 0.02;
static const double LENGTH_S = 0.08;
static const double DIRECT_WITHIN_S = 0.001; /* of the onset */

static const double FULL_FROM_HZ = 1000.0;
static const double FULL_TO_HZ = 8000.0;
static const double HIGHEST_HZ = 20000.0;

static const double WEAKEST_DB = -25.0;
static const double STRONGEST_DB = 10.0;
static const double LOWEST_DB = -200.0;

/* Over the median nearby. The envelope of noise passes the first about once in a million tries. */
static const double TRUSTED_PROMINENCE_DB = 13.0;
static const double LEAST_PROMINENCE_DB = 11.0;

/* Leaves in `fine->samples` the tapered signal at RATE_HZ, with its phase turned by `turn`. */
static void interpolate(const tr_fft *plain, double complex turn, tr_fft *fine)
{
    const size_t top = tr_min_size(plain->bins - 1, (size_t)(HIGHEST_HZ * LENGTH_S));
    const size_t rise = (size_t)(FULL_FROM_HZ * LENGTH_S);
    const size_t fall = top - tr_min_size((size_t)(FULL_TO_HZ * LENGTH_S), top / 2);

    for (size_t k = 0; k < fine->bins; ++k) {
        fine->spectrum[k] =
            k < top ? turn * tr_fade_gain(k, top, rise, fall) * plain->spectrum[k] : 0.0;
    }
    tr_fft_inverse(fine);
}

static void trace_power(const tr_excerpt *excerpt, tr_fft *plain, tr_fft *fine, double *power)
{
    const float *const samples = excerpt->audio->samples[excerpt->channel];
    const size_t lead = tr_frames(LEAD_S, excerpt->audio->rate_hz);

    for (size_t i = 0; i < plain->size; ++i) {
        const size_t at = excerpt->onset + i;

        plain->samples[i] =
            at >= lead && at - lead < excerpt->end
                ? tr_fade_gain(i, plain->size, lead / 2, lead) * (double)samples[at - lead]
                : 0.0;
    }
    tr_fft_forward(plain);
    for (int quarter = 0; quarter < 2; ++quarter) {
        interpolate(plain, tr_phasor(M_PI_2 * quarter), fine);
        for (size_t i = 0; i < fine->size; ++i) {
            power[i] += tr_square(fine->samples[i]);
        }
    }
}

static bool is_peak(const double *power, size_t at)
{
    for (size_t i = 1; i <= RESOLUTION; ++i) {
        if (power[at - i] >= power[at] || power[at + i] > power[at]) {
            return false;
        }
    }
    return true;
}

/* The height of a peak over the median of its surroundings, which start after the direct sound. */
static double prominence_db(const double *power, size_t direct, size_t at)
{
    const size_t first = tr_max_size(at - SURROUNDINGS, direct);
    double nearby[2 * SURROUNDINGS + 1];

    for (size_t i = 0; i < TR_COUNT(nearby); ++i) {
        nearby[i] = power[first + i];
    }
    return tr_power_to_db(power[at]) - tr_power_to_db(tr_quantile(nearby, TR_COUNT(nearby), 0.5));
}

/* When the list is full, its weakest entry makes room for a stronger one. */
static void add_reflection(tr_early_sound *early, const tr_reflection *reflection)
{
    if (early->count == TR_MAX_REFLECTIONS) {
        size_t weakest = 0;

        for (size_t i = 1; i < early->count; ++i) {
            if (early->reflection[i].level.value < early->reflection[weakest].level.value) {
                weakest = i;
            }
        }
        if (reflection->level.value <= early->reflection[weakest].level.value) {
            return;
        }
        for (--early->count; weakest < early->count; ++weakest) {
            early->reflection[weakest] = early->reflection[weakest + 1];
        }
    }
    early->reflection[early->count++] = *reflection;
}

static void read_envelope(const double *power, tr_figure doubt, tr_early_sound *early)
{
    const size_t onset = tr_frames(LEAD_S, RATE_HZ);
    size_t direct = onset;

    for (size_t i = onset - RESOLUTION; i <= onset + tr_frames(DIRECT_WITHIN_S, RATE_HZ); ++i) {
        direct = power[i] > power[direct] ? i : direct;
    }
    for (size_t i = direct; i < direct - DIRECT + TR_EARLY_POINTS; ++i) {
        if (power[i] > power[direct] * tr_db_to_power(STRONGEST_DB)) {
            tr_figure_demote(&doubt, TR_GRADE_UNCERTAIN, "the direct sound is weak or missing");
        }
    }
    for (size_t point = 0; point < TR_EARLY_POINTS; ++point) {
        const size_t at = direct - DIRECT + point;
        const double level_db = tr_power_to_db(power[at]) - tr_power_to_db(power[direct]);

        early->level_db[point] = fmax(level_db, LOWEST_DB);
        if (point <= DIRECT + RESOLUTION || level_db < WEAKEST_DB || !is_peak(power, at)) {
            continue;
        }

        const double above_db = prominence_db(power, direct, at);
        tr_reflection reflection = {.delay_s = tr_early_time_s(point),
                                    .path_m = TR_SOUND_M_PER_S * tr_early_time_s(point),
                                    .level = {.value = level_db}};

        if (doubt.grade != TR_GRADE_GOOD) {
            tr_figure_demote(&reflection.level, TR_GRADE_UNCERTAIN, "%s", doubt.reason);
        }
        if (above_db < TRUSTED_PROMINENCE_DB) {
            tr_figure_demote(&reflection.level, TR_GRADE_UNCERTAIN,
                             "it barely stands out, and may be a peak of the diffuse sound");
        }
        if (above_db >= LEAST_PROMINENCE_DB) {
            add_reflection(early, &reflection);
        }
    }
}

tr_status tr_early_sound_of(const tr_excerpt *excerpt, const tr_channel_analysis *figures,
                            tr_early_sound *early, tr_error *error)
{
    const size_t points = tr_frames(LENGTH_S, RATE_HZ);
    double *const power = calloc(points, sizeof(double));
    tr_fft *plain = NULL;
    tr_fft *fine = NULL;
    tr_status status = power ? tr_fft_new(points, &fine, error) : tr_fail_memory(error);

    early->count = 0;
    if (status == TR_OK) {
        status = tr_fft_new(2 * tr_frames(0.5 * LENGTH_S, excerpt->audio->rate_hz), &plain, error);
    }
    if (status == TR_OK) {
        trace_power(excerpt, plain, fine, power);
        read_envelope(power, figures->broadband.figure[TR_FIGURE_D50], early);
    }
    tr_fft_free(plain);
    tr_fft_free(fine);
    free(power);
    return status;
}
