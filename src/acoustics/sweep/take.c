/* Finding the takes of a recording, and keeping track of their faults. */
#include "acoustics/signal/clipping.h"
#include "acoustics/sweep/channels.h"
#include "acoustics/sweep/job.h"

#include <stdarg.h>
#include <stdio.h>

static const double EARLINESS_S = 0.25;    /* of the direct sound, ahead of the strongest path */
static const double LONGEST_TAIL_S = 45.0; /* the longest wait that a sweep may have */
static const double ENOUGH_OF_TAIL = 0.6;  /* of the first take's: less would shorten them all */

void tr_spoil_take(tr_take *take, tr_fault fault, const char *cause, ...)
{
    if ((unsigned)fault > take->faults) {
        va_list values;

        va_start(values, cause);
        vsnprintf(take->cause, sizeof take->cause, cause, values);
        va_end(values);
    }
    take->faults |= (unsigned)fault;
}

void tr_leave_out_spoiled(tr_sweep_job *job)
{
    static const unsigned grounds[] = {TR_FAULT_LATE | TR_FAULT_CUT, TR_FAULT_UNLIKE, ~0U};

    for (size_t g = 0; g < TR_COUNT(grounds); ++g) {
        size_t kept = 0;

        for (size_t t = 0; t < job->uses; ++t) {
            if (!(job->used[t]->faults & grounds[g])) {
                job->used[kept++] = job->used[t];
            }
        }
        job->uses = kept > 0 ? kept : job->uses;
    }
}

static bool starts_round(const tr_excitation *excitation, const tr_arrivals *arrivals, size_t first)
{
    size_t turns = 1;

    for (size_t i = first + 1; i < arrivals->count && turns < excitation->loudspeakers; ++i) {
        const double after_s = arrivals->time_s[i] - arrivals->time_s[first];

        turns += fabs(after_s - excitation->turn_s[turns]) <= EARLINESS_S;
    }
    return turns == excitation->loudspeakers;
}

/* What was recorded after the last sweep of a round, before `next_sound_s` in its file. */
static double tail_before(const tr_sweep_job *job, const tr_arrivals *arrivals, size_t first,
                          double next_sound_s)
{
    const tr_excitation *const excitation = &job->excitation;
    const size_t next = first + excitation->loudspeakers;
    const double last_s =
        arrivals->time_s[first] + excitation->turn_s[excitation->loudspeakers - 1];

    if (next < arrivals->count) {
        const double opens_s = excitation->marked ? excitation->opening_s : excitation->start_s;

        next_sound_s = fmin(next_sound_s, arrivals->time_s[next] + opens_s - last_s);
    }

    /* Only the end of the recording can cut into the sweep itself. */
    return fmin(tr_clamp(next_sound_s - EARLINESS_S - excitation->end_s, 0.0, LONGEST_TAIL_S),
                tr_audio_seconds(job->recording) - last_s - excitation->end_s);
}

/* Clipping spoils the octaves that are being swept, and those that still ring. */
static size_t note_clipping(const tr_sweep_job *job, tr_take *take, size_t loudspeaker,
                            size_t channel)
{
    const tr_span sweep = tr_sweep_span(job, take, loudspeaker);
    const tr_clipped clipped =
        tr_find_clipped(job->recording->samples[channel] + sweep.start, sweep.frames);
    const double rate_hz = job->recording->rate_hz;
    const double start_s =
        (double)sweep.start / rate_hz - take->arrival_s - job->excitation.turn_s[loudspeaker];

    for (size_t octave = 0; octave < TR_OCTAVE_BANDS && clipped.count > 0; ++octave) {
        if (job->law.enters_s[octave] <= start_s + (double)clipped.last / rate_hz &&
            job->law.leaves_s[octave] + TR_RINGING_S >= start_s + (double)clipped.first / rate_hz) {
            tr_caveats_add_octave(&take->caveats, TR_CAVEAT_CLIPPING, octave, 0.0);
        }
    }
    return clipped.count;
}

static void inspect(const tr_sweep_job *job, tr_take *take)
{
    const tr_sweep_law *const law = &job->law;
    const double late_s = -(take->arrival_s + job->excitation.start_s);
    size_t clipped = 0;

    for (size_t s = 0; s < job->excitation.loudspeakers; ++s) {
        for (size_t c = 0; c < job->recording->channels; ++c) {
            clipped += note_clipping(job, take, s, c);
        }
    }
    if (clipped) {
        tr_spoil_take(take, TR_FAULT_CLIPPING, "the input clipped, on %zu samples", clipped);
    }

    if (late_s <= TR_EDGE_S) {
        return;
    }
    if (isnan(law->stretch_s)) {
        tr_spoil_take(take, TR_FAULT_LATE, "the recording starts %.1f s into the sweep", late_s);
    } else {
        tr_spoil_take(take, TR_FAULT_LATE,
                      "the recording starts %.1f s into the sweep, and lacks all below %.0f Hz",
                      late_s, law->low_hz * exp(late_s / law->stretch_s));
    }
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        if (law->enters_s[octave] < -take->arrival_s) {
            tr_caveats_add_octave(&take->caveats, TR_CAVEAT_UNSWEPT, octave, 0.0);
        }
    }
}

static tr_status list_rounds(tr_sweep_job *job, const tr_arrivals *arrivals, tr_error *error)
{
    const tr_excitation *const excitation = &job->excitation;

    for (size_t i = 0; i < arrivals->count; ++i) {
        if (starts_round(excitation, arrivals, i)) {
            tr_take *const take = &job->take[job->takes++];

            take->arrival_s = arrivals->time_s[i];
            take->tail_s = tail_before(job, arrivals, i, excitation->next_sound_s);
            take->bass_tail_s = tail_before(job, arrivals, i, excitation->next_bass_s);
            job->used[job->uses++] = take;
            i += excitation->loudspeakers - 1;
        }
    }
    if (job->takes == 0) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "the sweep is played by %zu loudspeakers in turn, and the recording does "
                       "not hold them all; check each one, and record from start to end",
                       excitation->loudspeakers);
    }

    /* Only the last can be cut off. It may also run on, which says nothing against the others. */
    tr_take *const last = &job->take[job->takes - 1];

    if (job->takes > 1 && last->tail_s < ENOUGH_OF_TAIL * job->take[0].tail_s) {
        tr_spoil_take(last, TR_FAULT_CUT, "the recording ends too soon");
    }
    return TR_OK;
}

tr_status tr_find_takes(tr_sweep_job *job, tr_error *error)
{
    tr_audio inputs;
    tr_arrivals arrivals;

    tr_view_channels(job->recording, 0, job->microphones, &inputs);
    TR_TRY(tr_refuse_silence(&inputs, error));
    TR_TRY(tr_find_arrivals(&job->excitation, &inputs, &arrivals, error));
    if (arrivals.count == 0) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "the recording does not hold the sweep; check that this very sweep was "
                       "played, and that it was clearly louder than the room's noise");
    }
    job->clearest = arrivals.clearest;
    TR_TRY(list_rounds(job, &arrivals, error));

    if (job->options->loopback) {
        tr_view_channels(job->recording, job->microphones, 1, &inputs);
        TR_TRY(tr_find_arrivals(&job->excitation, &inputs, &arrivals, error));
        if (arrivals.count == 0) {
            return tr_fail(error, TR_ERR_SIGNAL,
                           "the loopback, channel %zu, does not hold the sweep; check its cable, "
                           "or do without --loopback",
                           job->recording->channels);
        }
    }
    TR_TRY(tr_prepare_division(job, job->take[0].tail_s, job->take[0].tail_s, error));
    for (size_t t = 0; t < job->takes; ++t) {
        inspect(job, &job->take[t]);
    }
    return TR_OK;
}
