#include "acoustics/sweep/drift.h"

#include "base/maths.h"
#include "dsp/resample.h"

static const double BEFORE_MARKER_S = 0.12;   /* the direct sound may precede the arrival */
static const double AFTER_MARKER_S = 0.2;     /* of the room's ringing, which sharpens the delay */
static const double SAME_MARKER = 0.2;        /* a likeness that noise does not reach */
static const double LOOSEST_FRAMES = 0.5;     /* a larger error could be a whole cycle */
static const double CERTAINTY = 4.0;          /* in standard errors */
static const double LEAST_FRAMES = 0.01;      /* less does no harm */
static const double WHOLE_WITHIN = 0.05;      /* frames: moving air shifts a marker this far */
static const double SHORTEST_DROPOUT = 7.5;   /* frames: no driver's period is under 8 */
static const double WORST_CLOCK_PPM = 2000.0; /* twenty times a cheap crystal's error */

static double span_frames(const tr_excitation *excitation)
{
    return (excitation->closing_s - excitation->opening_s) * excitation->sweep->rate_hz;
}

static bool has_slip(const tr_take *take)
{
    return take->slip.likeness >= SAME_MARKER && take->slip.deviation <= LOOSEST_FRAMES;
}

/* Samples are lost whole, and more than a few at a time. */
static bool could_be_lost(const tr_take *take)
{
    const double frames = take->slip.frames;

    return fabs(frames) > SHORTEST_DROPOUT &&
           fabs(frames - round(frames)) <= fmax(WHOLE_WITHIN, CERTAINTY * take->slip.deviation);
}

/* Both markers went through the same room, so they differ only by their distance. */
static tr_status measure_slip(const tr_excitation *excitation, const tr_audio *recording,
                              size_t channel, tr_take *take, tr_error *error)
{
    const double rate_hz = recording->rate_hz;
    const double start_s = take->arrival_s + excitation->opening_s - BEFORE_MARKER_S;
    const size_t frames =
        tr_frames(BEFORE_MARKER_S + excitation->marker_s + AFTER_MARKER_S, rate_hz);
    const tr_passage opening = {recording, channel, lround(start_s * rate_hz)};
    tr_passage closing = {recording, channel, opening.start + lround(span_frames(excitation))};

    /* The second look cuts the same piece of the room's ringing out of both. */
    TR_TRY(
        tr_delay_between(opening, closing, frames, excitation->marker_top_hz, &take->slip, error));
    if (has_slip(take) && fabs(take->slip.frames) >= 1.0) {
        closing.start += lround(take->slip.frames);
        TR_TRY(tr_delay_between(opening, closing, frames, excitation->marker_top_hz, &take->slip,
                                error));
    }
    take->slip.frames += (double)(closing.start - opening.start) - span_frames(excitation);
    return TR_OK;
}

/* The take with the middle slip by size, or NULL. Of two, the smaller slip wins. */
static const tr_take *typical_take(const tr_takes *takes)
{
    size_t count = 0;
    const tr_take *typical = NULL;

    for (size_t t = 0; t < takes->count; ++t) {
        count += has_slip(&takes->take[t]);
    }
    for (size_t t = 0; t < takes->count; ++t) {
        const tr_take *const take = &takes->take[t];
        size_t up_to_it = 0;

        for (size_t other = 0; other < takes->count; ++other) {
            up_to_it += has_slip(&takes->take[other]) &&
                        fabs(takes->take[other].slip.frames) <= fabs(take->slip.frames);
        }
        if (has_slip(take) && 2 * up_to_it >= count &&
            (!typical || fabs(take->slip.frames) < fabs(typical->slip.frames))) {
            typical = take;
        }
    }
    return typical;
}

tr_status tr_find_drift(const tr_excitation *excitation, const tr_audio *recording, size_t channel,
                        tr_takes *takes, tr_drift *drift, tr_error *error)
{
    *drift = (tr_drift){.ppm = NAN};
    for (size_t t = 0; excitation->marked && t < takes->count; ++t) {
        TR_TRY(measure_slip(excitation, recording, channel, &takes->take[t], error));
    }

    const tr_take *const take = typical_take(takes);

    if (take) {
        const double frames = take->slip.frames;
        const double doubt = CERTAINTY * take->slip.deviation;
        const double ppm = 1e6 * frames / span_frames(excitation);
        const bool drifts =
            fabs(frames) > fmax(LEAST_FRAMES, doubt) && fabs(ppm) <= WORST_CLOCK_PPM;

        drift->ppm = drifts ? ppm : 0.0;
        drift->doubtful = drifts && (could_be_lost(take) ||
                                     (fabs(frames) > SHORTEST_DROPOUT && take->faults.dropout));
    }
    return TR_OK;
}

void tr_mark_slips(const tr_excitation *excitation, double ppm, tr_takes *takes)
{
    for (size_t t = 0; t < takes->count; ++t) {
        tr_take *const take = &takes->take[t];
        const double beyond = take->slip.frames - 1e-6 * ppm * span_frames(excitation);

        if (has_slip(take) && fabs(beyond) > SHORTEST_DROPOUT) {
            take->faults.slipped = beyond;
        } else if (has_slip(take) && !could_be_lost(take)) {
            take->faults.only_a_click = take->faults.dropout == TR_BREAK_JUMP;
        }
    }
}

tr_status tr_undo_drift(const tr_audio *recording, double ppm, tr_audio **steady, tr_error *error)
{
    TR_TRY(tr_resample(recording, recording->rate_hz / (1.0 + 1e-6 * ppm), steady, error));
    (*steady)->rate_hz = recording->rate_hz;
    return TR_OK;
}
