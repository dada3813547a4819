/* How fast the recorder's clock ran against the player's, from the distance between the markers. */
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/job.h"
#include "dsp/resample.h"

static const double BEFORE_MARKER_S = 0.12;   /* the direct sound may precede the arrival */
static const double AFTER_MARKER_S = 0.2;     /* of the room's ringing, which sharpens the delay */
static const double SAME_MARKER = 0.2;        /* a likeness that noise does not reach */
static const double LOOSEST_FRAMES = 0.5;     /* a larger error could be a whole cycle */
static const double WHOLE_WITHIN = 0.05;      /* frames: moving air shifts a marker this far */
static const double WORST_CLOCK_PPM = 2000.0; /* twenty times a cheap crystal's error */
static const double BLURRED = 0.85;           /* of a peak: a dull sound's hardly changes */

typedef struct {
    tr_delay slip; /* of the closing marker; NAN frames unless both are clear */
    tr_break first_break;
} timing;

static double span_frames(const tr_sweep_job *job)
{
    return (job->excitation.closing_s - job->excitation.opening_s) * job->recording->rate_hz;
}

/* Samples are lost whole, and more than a few at a time. */
static bool may_have_lost(tr_delay slip)
{
    const double fraction = fabs(slip.frames - round(slip.frames));

    return isnan(slip.frames) ||
           (fabs(slip.frames) > TR_SHORTEST_DROPOUT &&
            (fraction <= WHOLE_WITHIN || !tr_shift_matters(fraction, slip.deviation)));
}

/* Both markers went through the same room, so they differ only by their distance. */
static tr_status measure_slip(const tr_sweep_job *job, const tr_take *take, tr_delay *slip,
                              tr_error *error)
{
    const tr_excitation *const excitation = &job->excitation;
    const size_t frames =
        tr_job_frames(job, BEFORE_MARKER_S + excitation->marker_s + AFTER_MARKER_S);
    const tr_passage opening = {job->recording, job->clearest,
                                tr_take_frame(job, take, excitation->opening_s - BEFORE_MARKER_S)};
    tr_passage closing = opening;
    double distance = span_frames(job);

    /* The second look cuts the same piece of the room's ringing out of both. */
    for (int look = 0; look < 2 && !isnan(distance); ++look) {
        closing.start = opening.start + lround(distance);
        TR_TRY(tr_delay_between(opening, closing, frames, excitation->marker_top_hz, slip, error));
        distance = slip->likeness >= SAME_MARKER && slip->deviation <= LOOSEST_FRAMES
                       ? round(distance) + slip->frames
                       : (double)NAN;
    }
    slip->frames = distance - span_frames(job);
    return TR_OK;
}

/* The take with the middle slip by size, or NULL. Of two, the smaller slip wins. */
static const timing *typical_of(const timing *timings, size_t takes)
{
    double sizes[TR_MAX_ARRIVALS];
    size_t count = 0;

    for (size_t t = 0; t < takes; ++t) {
        if (!isnan(timings[t].slip.frames)) {
            sizes[count++] = fabs(timings[t].slip.frames);
        }
    }
    if (count == 0) {
        return NULL;
    }
    for (const double middle = tr_quantile(sizes, count, 0.5);
         fabs(timings->slip.frames) != middle;) {
        ++timings;
    }
    return timings;
}

/* Makes the recording as the player's clock would have sampled it. */
static tr_status make_steady(tr_sweep_job *job, double ppm, tr_error *error)
{
    const double rate_hz = job->recording->rate_hz;

    TR_TRY(tr_resample(job->recording, rate_hz / (1.0 + 1e-6 * ppm), &job->steady, error));
    job->steady->rate_hz = rate_hz;
    return TR_OK;
}

/* True drift smears the direct sound until it is undone; "undoing" a dropout smears it too. */
static tr_status find_drift(tr_sweep_job *job, const tr_take *take, const timing *typical,
                            double *ppm, tr_error *error)
{
    const tr_delay slip = typical->slip;
    const float *window = NULL;

    *ppm = 1e6 * slip.frames / span_frames(job);
    if (!tr_shift_matters(slip.frames, slip.deviation) || fabs(*ppm) > WORST_CLOCK_PPM) {
        *ppm = 0.0;
        return TR_OK;
    }
    TR_TRY(make_steady(job, *ppm, error));
    if (!may_have_lost(slip) &&
        !(typical->first_break.found && fabs(slip.frames) > TR_SHORTEST_DROPOUT)) {
        return TR_OK;
    }
    TR_TRY(tr_divide_channel(job, job->recording, job->clearest, take->arrival_s, &window, error));

    /* With no break in the sound, drift is the likelier cause unless undoing it clearly blurs. */
    const double least =
        tr_samples_peak(window, job->window_frames) * (typical->first_break.found ? 1.0 : BLURRED);

    TR_TRY(tr_divide_channel(job, job->steady, job->clearest, take->arrival_s / (1.0 + 1e-6 * *ppm),
                             &window, error));
    *ppm = tr_samples_peak(window, job->window_frames) > least ? *ppm : 0.0;
    return TR_OK;
}

static void note_dropout(tr_take *take, const timing *found, double drift_frames)
{
    const tr_break first = found->first_break;
    const double gained = found->slip.frames - drift_frames;

    if (fabs(gained) > TR_SHORTEST_DROPOUT) {
        tr_spoil_take(take, TR_FAULT_DROPOUT, "a dropout %s %.0f samples",
                      gained < 0.0 ? "lost" : "added", fabs(gained));
    } else if (first.is_gap || (first.found && may_have_lost(found->slip))) {
        tr_spoil_take(take, TR_FAULT_DROPOUT,
                      "there is a dropout or a click %.2f s into the recording", first.time_s);
    } else if (first.found) {
        tr_spoil_take(take, TR_FAULT_CLICK, "there is a click %.2f s into the recording",
                      first.time_s);
    }

    /* Lost samples also shift the octaves before them against those after. */
    if (take->faults & TR_FAULT_DROPOUT) {
        tr_caveats_add_whole(&take->caveats, TR_CAVEAT_DROPOUT);
    }
}

tr_status tr_settle_drift(tr_sweep_job *job, double *ppm, tr_error *error)
{
    const tr_deconvolve_options *const options = job->options;
    timing timings[TR_MAX_ARRIVALS] = {0};

    for (size_t t = 0; t < job->takes; ++t) {
        timings[t].slip.frames = NAN;
        if (job->excitation.marked && !options->drift_given) {
            TR_TRY(measure_slip(job, &job->take[t], &timings[t].slip, error));
        }

        /* Clipping makes jumps of its own. */
        if (!(job->take[t].faults & TR_FAULT_CLIPPING)) {
            TR_TRY(tr_find_break(job, &job->take[t], &timings[t].first_break, error));
        }
    }

    const timing *const typical = typical_of(timings, job->takes);

    *ppm = options->drift_given ? options->drift_ppm : (double)NAN;
    if (typical) {
        TR_TRY(find_drift(job, &job->take[typical - timings], typical, ppm, error));
    } else if (fabs(*ppm) > 0.0) {
        TR_TRY(make_steady(job, *ppm, error));
    }

    const double drift = isnan(*ppm) ? 0.0 : 1e-6 * *ppm;

    for (size_t t = 0; t < job->takes; ++t) {
        note_dropout(&job->take[t], &timings[t], drift * span_frames(job));
        job->take[t].arrival_s /= 1.0 + drift;
    }
    job->recording = drift != 0.0 ? job->steady : job->recording;
    return TR_OK;
}
