/*
 * Heyser's energy-time curve: the magnitude of the analytic signal. The spectrum is tapered at both
 * ends, since a sharp edge would give each arrival side lobes that look like reflections.
 */
#include "acoustics/room/reflections.h"

#include "acoustics/signal/fade.h"
#include "acoustics/signal/stft.h"

#include <stdlib.h>
#include <string.h>

enum {
    RATE_HZ = 1000 * TR_EARLY_POINTS_PER_MS,
    DIRECT = TR_EARLY_LEAD_MS * TR_EARLY_POINTS_PER_MS,
    RESOLUTION = TR_EARLY_POINTS_PER_MS / 4, /* nearer arrivals are one */
    SURROUNDINGS = 2 * TR_EARLY_POINTS_PER_MS,
};

/* The stretch that is transformed. It is a whole number of frames at the usual rates. */
static const double LEAD_S = 0.02;
static const double LENGTH_S = 0.08;

/* The band that has full weight: where a loudspeaker's reflections are told apart. */
static const tr_band FULL = {.low_hz = 1000.0, .high_hz = 8000.0};

/* Over the direct sound. Studio practice asks for -20 dB, and no reflection gathers 10 dB. */
static const double WEAKEST_DB = -25.0;
static const double STRONGEST_DB = 10.0;

/* Over the median nearby. The envelope of noise passes the first about once in a million tries. */
static const double TRUSTED_PROMINENCE_DB = 13.0;
static const double LEAST_PROMINENCE_DB = 11.0;

/* Adds the squares of the tapered signal and of its Hilbert transform, at RATE_HZ, to `power`. */
static void trace_power(const tr_fft *plain, tr_fft *fine, double *power)
{
    const size_t top = tr_min_size(plain->bins - 1, (size_t)(TR_HIGHEST_AUDIBLE_HZ * LENGTH_S));
    const size_t rise = (size_t)(FULL.low_hz * LENGTH_S);
    const size_t fall = top - tr_min_size((size_t)(FULL.high_hz * LENGTH_S), top / 2);

    for (int quarter = 0; quarter < 2; ++quarter) {
        const double complex turn = tr_phasor(M_PI_2 * quarter);

        for (size_t k = 0; k < fine->bins; ++k) {
            fine->spectrum[k] =
                k < top ? turn * tr_fade_gain(k, top, rise, fall) * plain->spectrum[k] : 0.0;
        }
        tr_fft_inverse(fine);
        for (size_t i = 0; i < fine->size; ++i) {
            power[i] += tr_square(fine->samples[i]);
        }
    }
}

/* When the list is full, its weakest entry makes room for a stronger one. */
static void add_reflection(tr_early_sound *early, const tr_reflection *reflection)
{
    tr_reflection *const end = early->reflection + early->count;
    tr_reflection *weakest = early->reflection;

    for (tr_reflection *one = weakest; one < end; ++one) {
        weakest = one->level.value < weakest->level.value ? one : weakest;
    }
    if (early->count < TR_MAX_REFLECTIONS) {
        early->reflection[early->count++] = *reflection;
    } else if (reflection->level.value > weakest->level.value) {
        memmove(weakest, weakest + 1, (size_t)(end - weakest - 1) * sizeof *weakest);
        end[-1] = *reflection;
    }
}

static void read_envelope(const double *power, tr_figure doubt, tr_early_sound *early)
{
    const size_t onset = tr_frames(LEAD_S, RATE_HZ);
    size_t direct = onset;

    for (size_t i = onset - RESOLUTION; i <= onset + tr_frames(TR_RISE_S, RATE_HZ); ++i) {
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

        early->level_db[point] = fmax(level_db, TR_SILENCE_DB);
        if (point <= DIRECT + RESOLUTION || level_db < WEAKEST_DB ||
            !tr_is_peak(power + at, RESOLUTION)) {
            continue;
        }

        /* The surroundings start no sooner than the direct sound. */
        const double *const nearby = power + tr_max_size(at - SURROUNDINGS, direct);
        const double above_db =
            tr_power_to_db(power[at]) -
            tr_power_to_db(tr_curve_quantile(nearby, 2 * SURROUNDINGS + 1, 0.5));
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
    const size_t size = 2 * tr_frames(0.5 * LENGTH_S, excerpt->part.rate_hz);
    const size_t lead = tr_frames(LEAD_S, excerpt->part.rate_hz);
    const size_t points = tr_frames(LENGTH_S, RATE_HZ);
    tr_fft *fine = NULL;
    tr_stft plain;

    early->count = 0;
    TR_TRY(tr_stft_open(&plain, (tr_window){size, .rise = lead / 2, .fall = lead}, size, error));

    double *const power = calloc(points, sizeof(double));
    const tr_status status = power ? tr_fft_new(points, &fine, error) : tr_fail_memory(error);

    if (status == TR_OK) {
        tr_stft_transform(&plain, excerpt->part.samples[0], excerpt->end,
                          (ptrdiff_t)excerpt->onset - (ptrdiff_t)lead);
        trace_power(plain.fft, fine, power);
        read_envelope(power, figures->broadband.figure[TR_FIGURE_D50], early);
    }
    tr_stft_close(&plain);
    tr_fft_free(fine);
    free(power);
    return status;
}
