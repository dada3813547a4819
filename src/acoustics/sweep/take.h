/* A take: one round of sweeps, as it lies in a recording. */
#ifndef TR_ACOUSTICS_SWEEP_TAKE_H
#define TR_ACOUSTICS_SWEEP_TAKE_H

#include "acoustics/sweep/delay.h"
#include "acoustics/sweep/distortion.h"
#include "acoustics/sweep/faults.h"
#include "acoustics/sweep/search.h"

/* Into a window, where the strongest path lies; with a loopback, where the sound sets out. */
#define TR_WINDOW_LEAD_S 0.3

typedef struct {
    double late_s;         /* how much of the sweep's start the recording lacks */
    bool cut_short;        /* it has far less of the tail than another take */
    size_t clipped;        /* samples */
    double clipped_from_s; /* from the first frame of the sweep */
    double clipped_to_s;
    tr_break_kind dropout;
    bool only_a_click; /* it is a jump, but the markers show that no samples were lost */
    double dropout_s;  /* in the recording */
    double gain_db;    /* by which the gain moved */
    double slipped;    /* frames gained between the markers, beyond any drift */
    bool noisy;        /* far more so than the others */
    bool unlike;       /* its response is not that of the others */
} tr_take_faults;

typedef struct {
    double arrival_s;   /* of the first loudspeaker's sweep */
    double tail_s;      /* recorded after the sweep, before anything else sounds; negative if cut */
    double bass_tail_s; /* the same under the frequencies of a closing marker, and so past it */
    tr_take_faults faults;
    bool is_steady; /* its markers or a loopback show that the gain held */
    bool left_out;

    tr_delay slip;     /* of the closing marker; its likeness is 0 where there are no markers */
    tr_audio *window;  /* deconvolved: each loudspeaker's channels in turn */
    tr_audio *prelude; /* what lies ahead of the response in the clearest channel, or NULL */
    tr_distortion distortion;
} tr_take;

typedef struct {
    size_t count;
    tr_take take[TR_MAX_ARRIVALS];
} tr_takes;

/* Groups the arrivals into whole rounds, and looks through each one's samples for faults. */
void tr_list_takes(const tr_excitation *excitation, const tr_audio *recording,
                   const tr_arrivals *arrivals, tr_takes *takes);

bool tr_take_is_spoiled(const tr_take *take);

/* Leaves out each spoiled take, unless that leaves none: then only the incomplete and unlike go. */
void tr_leave_out_spoiled(tr_takes *takes);

void tr_takes_clear(tr_takes *takes);

#endif
