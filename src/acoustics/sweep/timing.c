/*
 * The distance between the markers shows how fast the recorder's clock ran against the player's,
 * or how many samples were lost. A sweep in a room is nearly a pure tone at any moment, so a break
 * in it shows too.
 */
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/job.h"
#include "dsp/resample.h"

#include <float.h>
#include <stdlib.h>

enum {
    SHORTEST_GAP = 32, /* frames: a driver's shortest usual period */
    ORDER = 8,         /* of the predictor: a tone and three harmonics */
    HOPS_OF_HISTORY = 3
};

static const double JUMP = 7.0; /* times the worst prediction before it: more than noise gives */
static const double JUMP_LEVEL = 0.03;      /* of the sweep's RMS: a smaller one moves no figure */
static const double AROUND_MARKER_S = 0.16; /* holds an earlier direct sound, and the ringing */
static const double SAME_MARKER = 0.2;      /* a likeness that noise does not reach */
static const double LOOSEST_FRAMES = 0.5;   /* a larger error could be a whole cycle */
static const double WHOLE_WITHIN = 0.05;    /* frames: moving air shifts a marker this far */
static const double WORST_CLOCK_PPM = 2000.0; /* twenty times a cheap crystal's error */
static const double BLURRED = 0.85;           /* of a peak: a dull sound's hardly changes */

typedef struct {
    tr_delay slip; /* of the closing marker; NAN frames unless both are clear */
    bool breaks;
    bool has_gap; /* a run of zeros; a mere jump may also be a click in the room */
    double break_s;
} timing;

/* A run of zeros straight after sound. Returns `frames` for none. */
static size_t first_gap(const float *samples, size_t frames, double sound)
{
    size_t zeros = 0;

    for (size_t i = SHORTEST_GAP; i < frames; ++i) {
        zeros = samples[i] == 0.0F ? zeros + 1 : 0;

        const size_t start = i + 1 - zeros;

        if (zeros == SHORTEST_GAP &&
            tr_samples_peak(samples + start - SHORTEST_GAP, SHORTEST_GAP) > sound) {
            return start;
        }
    }
    return frames;
}

/*
 * Burg's method, fitted to the first `history` frames. Replaces the samples in `forward` by the
 * errors of their prediction, from frame ORDER on. `backward` starts as a copy of them.
 */
static void predict(double *restrict forward, double *restrict backward, size_t history,
                    size_t frames)
{
    for (size_t order = 1; order <= ORDER; ++order) {
        double shared = 0.0;
        double energy = DBL_MIN;

        for (size_t i = order; i < history; ++i) {
            shared += forward[i] * backward[i - order];
            energy += tr_square(forward[i]) + tr_square(backward[i - order]);
        }

        const double reflection = -2.0 * shared / energy;

        for (size_t i = order; i < frames; ++i) {
            const double miss = forward[i];

            forward[i] += reflection * backward[i - order];
            backward[i - order] += reflection * miss;
        }
    }
}

/* The first frame at which the prediction suddenly fails, or `frames`. */
static size_t first_jump(const float *samples, size_t frames, size_t hop, double least,
                         double *misses)
{
    const size_t history = HOPS_OF_HISTORY * hop;
    const size_t length = history + hop;

    for (size_t start = 0; start + length <= frames; start += hop) {
        double worst = 0.0;

        for (size_t i = 0; i < length; ++i) {
            misses[i] = misses[length + i] = (double)samples[start + i];
        }
        predict(misses, misses + length, history, length);

        /* The latest do not count as the worst yet: a jump can take a few frames. */
        for (size_t i = ORDER; i + ORDER < length; ++i) {
            const double miss = fabs(misses[i + ORDER]);

            worst = fabs(misses[i]) > worst ? fabs(misses[i]) : worst;
            if (i + ORDER >= history && miss > JUMP * worst && miss > least) {
                return start + i + ORDER;
            }
        }
    }
    return frames;
}

static tr_status find_break(const tr_sweep_job *job, const tr_take *take, timing *found,
                            tr_error *error)
{
    const size_t hop = tr_job_frames(job, TR_LEVEL_S);
    double *const misses = calloc(hop * 2 * (HOPS_OF_HISTORY + 1), sizeof(double));

    if (!misses) {
        return tr_fail_memory(error);
    }
    for (size_t s = 0; s < job->excitation.loudspeakers && !found->breaks; ++s) {
        const tr_span sweep = tr_sweep_span(job, take, s);
        const float *const samples = job->recording->samples[job->clearest] + sweep.start;
        const double least = JUMP_LEVEL * sqrt(tr_samples_power(samples, sweep.frames));
        const size_t gap = first_gap(samples, sweep.frames, least);
        const size_t frame = first_jump(samples, gap, hop, least, misses);

        /* Codecs make small clicks of their own. */
        found->has_gap = gap < sweep.frames;
        found->breaks =
            found->has_gap || (frame < sweep.frames && job->options->lossy_bit_rate == 0.0);
        found->break_s = (double)(sweep.start + frame) / job->recording->rate_hz;
    }
    free(misses);
    return TR_OK;
}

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
    const size_t frames = tr_job_frames(job, excitation->marker_s + 2.0 * AROUND_MARKER_S);
    const tr_passage opening = {job->recording, job->clearest,
                                tr_take_frame(job, take, excitation->opening_s - AROUND_MARKER_S)};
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

    const double middle = tr_quantile(sizes, count, 0.5);

    while (fabs(timings->slip.frames) != middle) {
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
    if (!may_have_lost(slip) && !(typical->breaks && fabs(slip.frames) > TR_SHORTEST_DROPOUT)) {
        return TR_OK;
    }
    TR_TRY(tr_divide_channel(job, job->recording, job->clearest, take->arrival_s, &window, error));

    /* With no break in the sound, drift is the likelier cause unless undoing it clearly blurs. */
    const double least =
        tr_samples_peak(window, job->window_frames) * (typical->breaks ? 1.0 : BLURRED);

    TR_TRY(tr_divide_channel(job, job->steady, job->clearest, take->arrival_s / (1.0 + 1e-6 * *ppm),
                             &window, error));
    *ppm = tr_samples_peak(window, job->window_frames) > least ? *ppm : 0.0;
    return TR_OK;
}

static void note_dropout(tr_take *take, const timing *found, double drift_frames)
{
    const double gained = found->slip.frames - drift_frames;

    if (fabs(gained) > TR_SHORTEST_DROPOUT) {
        tr_spoil_take(take, TR_FAULT_DROPOUT, "a dropout %s %.0f samples",
                      gained < 0.0 ? "lost" : "added", fabs(gained));
    } else if (found->has_gap || (found->breaks && may_have_lost(found->slip))) {
        tr_spoil_take(take, TR_FAULT_DROPOUT,
                      "there is a dropout or a click %.2f s into the recording", found->break_s);
    } else if (found->breaks) {
        tr_spoil_take(take, TR_FAULT_CLICK, "there is a click %.2f s into the recording",
                      found->break_s);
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
            TR_TRY(find_break(job, &job->take[t], &timings[t], error));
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
