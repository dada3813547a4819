#include "dsp/resample.h"

#include "base/maths.h"

#include <soxr.h>
#include <string.h>

enum {
    RINGING_FRAMES = 160, /* of libsoxr's filter to either side, at the lower rate */
    SHAPER_ORDER = 48,
    SHAPER_POINTS = 2048,
};

/* How much an error counts: more in the bass, and next to nothing above the band that is kept. */
static const double KEPT_SHARE = 0.42; /* of the lower rate */
static const double KEPT_HZ = 20000.0;
static const double BASS_HZ = 1000.0;
static const double OUTSIDE_WEIGHT = 1e-5;

static const double LONGEST_LEAD_S = 0.0002;
static const double MOST_ADDED_ENERGY = 1.25;
static const double FULL_BAND_RATE_HZ = 44100.0;

tr_status tr_resample(const tr_audio *source, double rate_hz, tr_audio **result, tr_error *error)
{
    if (rate_hz == source->rate_hz) {
        return tr_audio_slice(source, 0, source->frames, result, error);
    }

    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    const size_t frames = tr_max_size(tr_frames(tr_audio_seconds(source), rate_hz), 1);

    TR_TRY(tr_audio_new(rate_hz, source->channels, frames, result, error));
    for (size_t c = 0; c < source->channels; ++c) {
        const soxr_error_t fault =
            soxr_oneshot(source->rate_hz, rate_hz, 1, source->samples[c], source->frames, NULL,
                         (*result)->samples[c], frames, NULL, NULL, &quality, NULL);

        if (fault) {
            tr_audio_free(*result);
            *result = NULL;
            return tr_fail(error, TR_ERR_SIGNAL, "cannot resample from %g to %g Hz: %s",
                           source->rate_hz, rate_hz, fault);
        }
    }
    return TR_OK;
}

/*
 * A noise-shaping filter whose gain is low where errors count: the prediction-error filter of the
 * weights, by the Levinson-Durbin recursion. Its first coefficient is 1.
 */
static void design_shaper(double kept_hz, double rate_hz, double shaper[SHAPER_ORDER + 1])
{
    double correlation[SHAPER_ORDER + 1] = {0};

    for (size_t i = 0; i < SHAPER_POINTS; ++i) {
        const double share = ((double)i + 0.5) / SHAPER_POINTS;
        const double hz = share * rate_hz / 2.0;
        const double weight = hz < kept_hz ? 1.0 + tr_square(BASS_HZ / hz) : OUTSIDE_WEIGHT;

        for (size_t k = 0; k <= SHAPER_ORDER; ++k) {
            correlation[k] += weight * cos(M_PI * share * (double)k);
        }
    }

    double residue = correlation[0];

    memset(shaper, 0, (SHAPER_ORDER + 1) * sizeof(double));
    shaper[0] = 1.0;
    for (size_t order = 1; order <= SHAPER_ORDER; ++order) {
        double before[SHAPER_ORDER + 1];
        double reflection = 0.0;

        memcpy(before, shaper, sizeof before);
        for (size_t k = 0; k < order; ++k) {
            reflection -= before[k] * correlation[order - k] / residue;
        }
        for (size_t k = 1; k <= order; ++k) {
            shaper[k] += reflection * before[order - k];
        }
        residue *= 1.0 - reflection * reflection;
    }
}

/*
 * Error feedback: each sample before `start` is rounded to zero, and the error goes into the next
 * ones through the shaper. That is the least-squares causal filter (Wiener). `front` gets the
 * SHAPER_ORDER samples from `start` on, which are all that change.
 */
static void fold(const float *samples, size_t start, const double shaper[SHAPER_ORDER + 1],
                 double front[SHAPER_ORDER])
{
    for (size_t k = 0; k < SHAPER_ORDER; ++k) {
        front[k] = (double)samples[k];
    }
    for (size_t i = 0; i < start; ++i) {
        const double dropped = front[0];

        for (size_t k = 1; k < SHAPER_ORDER; ++k) {
            front[k - 1] = front[k] - dropped * shaper[k];
        }
        front[SHAPER_ORDER - 1] =
            (double)samples[i + SHAPER_ORDER] - dropped * shaper[SHAPER_ORDER];
    }
}

static double energy_of(const tr_audio *audio, size_t frames)
{
    double energy = 0.0;

    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t i = 0; i < frames; ++i) {
            energy += tr_square((double)audio->samples[c][i]);
        }
    }
    return energy;
}

/*
 * A pulse that falls between the first two frames can only be matched with a peak above the kept
 * band. A few frames of lead take that away.
 */
static size_t choose_start(const tr_audio *whole, size_t zero, double from_hz,
                           const double shaper[SHAPER_ORDER + 1])
{
    const double wider = from_hz < FULL_BAND_RATE_HZ ? 1.0 : fmax(whole->rate_hz / from_hz, 1.0);
    const double allowed = (MOST_ADDED_ENERGY * wider - 1.0) * energy_of(whole, whole->frames);
    size_t start = zero;

    for (; start > zero - (size_t)(LONGEST_LEAD_S * whole->rate_hz); --start) {
        double added = -energy_of(whole, start + SHAPER_ORDER);
        double front[SHAPER_ORDER];

        for (size_t c = 0; c < whole->channels; ++c) {
            fold(whole->samples[c], start, shaper, front);
            for (size_t k = 0; k < SHAPER_ORDER; ++k) {
                added += tr_square(front[k]);
            }
        }
        if (added <= allowed) {
            break;
        }
    }
    return start;
}

/* Cuts off the ringing before frame `zero`, and keeps the frequency response. */
static tr_status make_causal(const tr_audio *whole, size_t zero, double from_hz, tr_audio **causal,
                             tr_error *error)
{
    double shaper[SHAPER_ORDER + 1];
    double front[SHAPER_ORDER];

    design_shaper(fmin(KEPT_SHARE * fmin(from_hz, whole->rate_hz), KEPT_HZ), whole->rate_hz,
                  shaper);

    const size_t start = choose_start(whole, zero, from_hz, shaper);

    TR_TRY(tr_audio_slice(whole, (ptrdiff_t)start, whole->frames - start, causal, error));
    for (size_t c = 0; c < whole->channels; ++c) {
        fold(whole->samples[c], start, shaper, front);
        for (size_t k = 0; k < SHAPER_ORDER; ++k) {
            (*causal)->samples[c][k] = (float)front[k];
        }
    }
    return TR_OK;
}

/* The fewest frames at `from_hz` that last a whole number of frames at `to_hz`. */
static size_t common_period(double from_hz, double to_hz)
{
    const size_t from = tr_frames(1.0, from_hz);
    size_t divisor = from;

    for (size_t other = tr_frames(1.0, to_hz); other > 0;) {
        const size_t rest = divisor % other;

        divisor = other;
        other = rest;
    }
    return from / divisor;
}

tr_status tr_resample_response(const tr_audio *source, double rate_hz, tr_audio **result,
                               tr_error *error)
{
    const double from_hz = source->rate_hz;

    if (rate_hz == from_hz) {
        return tr_resample(source, rate_hz, result, error);
    }

    const size_t ringing = tr_frames(RINGING_FRAMES / fmin(from_hz, rate_hz), from_hz);
    const size_t period = common_period(from_hz, rate_hz);
    const size_t front = (ringing + period - 1) / period * period;
    tr_audio *padded = NULL;
    tr_audio *whole = NULL;

    TR_TRY(tr_audio_slice(source, -(ptrdiff_t)front, front + source->frames + ringing, &padded,
                          error));

    tr_status status = tr_resample(padded, rate_hz, &whole, error);

    tr_audio_free(padded);
    if (status == TR_OK) {
        tr_audio_scale(whole, from_hz / rate_hz);
        status =
            make_causal(whole, tr_frames((double)front / from_hz, rate_hz), from_hz, result, error);
    }
    tr_audio_free(whole);
    return status;
}
