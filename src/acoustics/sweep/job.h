/* The state of one deconvolution, and its steps in the order in which they run. */
#ifndef TR_ACOUSTICS_SWEEP_JOB_H
#define TR_ACOUSTICS_SWEEP_JOB_H

#include "acoustics/sweep/deconvolve.h"
#include "acoustics/sweep/margins.h"
#include "acoustics/sweep/passage.h"
#include "acoustics/sweep/search.h"
#include "acoustics/sweep/trim.h"
#include "base/maths.h"

/*
 * The direct sound comes less than this ahead of the strongest path. That path lies this far into a
 * window; with a loopback, the moment at which the sound sets out does.
 */
#define TR_WINDOW_LEAD_S 0.3
#define TR_ONSET_LEAD_S 0.03    /* a block that starts this early holds the direct sound unfaded */
#define TR_EDGE_S 0.06          /* a sweep may start and stop with a click of its own */
#define TR_SHORTEST_DROPOUT 7.5 /* frames: no driver's period is under 8 */

enum {
    TR_FIRST_STEADY_OCTAVE = 1 /* 125 Hz; lower, rumble comes and goes */
};

/* As bits. The highest that a take has is the one that is reported. */
typedef enum {
    TR_FAULT_NOISE = 1 << 0,  /* far more than the other takes have */
    TR_FAULT_UNLIKE = 1 << 1, /* its response is not that of the others */
    TR_FAULT_CUT = 1 << 2,    /* it has far less of the tail than they have */
    TR_FAULT_LATE = 1 << 3,   /* the recording lacks the sweep's start */
    TR_FAULT_CLICK = 1 << 4,
    TR_FAULT_GAIN = 1 << 5,
    TR_FAULT_DROPOUT = 1 << 6,
    TR_FAULT_CLIPPING = 1 << 7,
} tr_fault;

/* One round of sweeps, as it lies in the recording. */
typedef struct {
    double arrival_s;   /* of the first loudspeaker's sweep */
    double tail_s;      /* recorded after the sweep, before anything else sounds; negative if cut */
    double bass_tail_s; /* the same under the frequencies of a closing marker, and so past it */

    unsigned faults;
    char cause[TR_MESSAGE_SIZE];
    tr_caveats caveats; /* that the faults give a response */
    bool is_steady;     /* its markers or a loopback show that the gain held */

    tr_audio *window;  /* deconvolved: each loudspeaker's channels in turn */
    tr_audio *prelude; /* from the second harmonic's response to the linear one; or NULL */
    tr_distortion distortion;
} tr_take;

typedef struct {
    const tr_deconvolve_options *options;
    const tr_audio *recording; /* a channel after the microphones is the loopback */
    tr_audio *steady;          /* takes its place when there is drift to undo; or NULL */
    size_t microphones;
    size_t clearest;
    tr_excitation excitation;

    size_t takes;
    tr_take take[TR_MAX_ARRIVALS];
    size_t uses;
    tr_take *used[TR_MAX_ARRIVALS];

    double tail_s; /* the parts of the takes' tails that are divided */
    double bass_tail_s;
    size_t window_frames;
    tr_divider divider;
    tr_sweep_law law;

    tr_audio *average;
    tr_extent extent;
    bool rings_on; /* past the tail that was recorded */
    tr_caveats caveats;
} tr_sweep_job;

static inline size_t tr_job_frames(const tr_sweep_job *job, double seconds)
{
    return tr_frames(fmax(seconds, 0.0), job->recording->rate_hz);
}

/* The frame of the recording at a time of a take's excitation. It may lie outside. */
static inline ptrdiff_t tr_take_frame(const tr_sweep_job *job, const tr_take *take, double time_s)
{
    return lround((take->arrival_s + time_s) * job->recording->rate_hz);
}

typedef struct {
    size_t start;
    size_t frames;
} tr_span;

/* What the recording holds between two such times. */
static inline tr_span tr_take_span(const tr_sweep_job *job, const tr_take *take, double from_s,
                                   double to_s)
{
    const size_t end =
        tr_min_size(tr_job_frames(job, take->arrival_s + to_s), job->recording->frames);
    const size_t start = tr_min_size(tr_job_frames(job, take->arrival_s + from_s), end);

    return (tr_span){start, end - start};
}

/* That of one loudspeaker's sweep, without its edges. */
static inline tr_span tr_sweep_span(const tr_sweep_job *job, const tr_take *take,
                                    size_t loudspeaker)
{
    const double turn_s = job->excitation.turn_s[loudspeaker];

    return tr_take_span(job, take, turn_s + job->excitation.start_s + TR_EDGE_S,
                        turn_s + job->excitation.end_s - TR_EDGE_S);
}

TR_PRINTF(3, 4) void tr_spoil_take(tr_take *take, tr_fault fault, const char *cause, ...);

/* Stops using each spoiled take, unless that leaves none: then only the incomplete and unlike go.
 */
void tr_leave_out_spoiled(tr_sweep_job *job);

/* take.c: finds the takes, prepares their division, and notes what they lack and where they clip.
 */
tr_status tr_find_takes(tr_sweep_job *job, tr_error *error);

/* timing.c: tells drift from dropouts, and undoes it. `ppm` is as in tr_sweep_findings. */
tr_status tr_settle_drift(tr_sweep_job *job, double *ppm, tr_error *error);

/* windows.c: sets the tails, the length of a window and the law. */
tr_status tr_prepare_division(tr_sweep_job *job, double tail_s, double bass_tail_s,
                              tr_error *error);

/* The window of one channel of any recording, by the sweep file. It holds until the next division.
 */
tr_status tr_divide_channel(tr_sweep_job *job, const tr_audio *recording, size_t channel,
                            double arrival_s, const float **window, tr_error *error);

/* Replaces the take's window, prelude and distortion. */
tr_status tr_divide_take(tr_sweep_job *job, tr_take *take, tr_error *error);

/* gain.c: whether the recorder's gain held through a take that has its window. */
tr_status tr_check_gain(const tr_sweep_job *job, tr_take *take, tr_error *error);

/* average.c: leaves out takes that are noisy or unlike the others, and averages the rest. */
tr_status tr_average_takes(tr_sweep_job *job, tr_error *error);

/* smear.c and interference.c: caveats for what shows only in the average, around its `onset`. */
tr_status tr_find_smear(tr_sweep_job *job, size_t onset, tr_error *error);
tr_status tr_find_interference(tr_sweep_job *job, size_t onset, tr_error *error);

/* diagnosis.c: tells the user of each fault, with its remedy. */
void tr_warn_of_sweep(const tr_sweep_job *job);
void tr_warn_of_faults(const tr_sweep_job *job);

#endif
