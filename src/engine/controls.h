/*
 * The numbers of one loaded sound, or of the rig, as the audio thread has them. Only that thread
 * writes them: for its own turns, and for the events of engine/events.h.
 */
#ifndef TR_ENGINE_CONTROLS_H
#define TR_ENGINE_CONTROLS_H

#include "engine/patch.h"

typedef struct {
    /* The audio thread's, which the control thread reads back. */
    _Atomic double number;
    atomic_uint applied; /* the serial of the last event */

    /* The control thread's. */
    double staged;
    unsigned serial; /* of `staged` */
    unsigned sent;   /* the serial of the last event */
} tr_control;

typedef struct tr_controls {
    atomic_uint owners;
    atomic_uint in_flight;    /* events in a ring that point here */
    unsigned version;         /* the audio thread's: it changes when any number does */
    struct tr_controls *next; /* in the list of their sender */
    size_t first[TR_PRESET + 1];
    size_t count;
    tr_control all[];
} tr_controls;

/* Not the audio thread. The first two give NULL when memory is short; the others take NULL. */
tr_controls *tr_controls_of_zeros(size_t count);
tr_controls *tr_controls_new(const tr_patch *patch);
tr_controls *tr_controls_share(tr_controls *controls);
void tr_controls_free(tr_controls *controls);

/* The control thread: what it staged, until that has arrived; then what the audio thread has. */
double tr_control_latest(const tr_control *control);

/* Any thread. */

/* Of a sound's controls. */
TR_REALTIME static inline tr_control *tr_control_at(tr_controls *controls, tr_param_id id)
{
    return &controls->all[controls->first[id.node] + id.index];
}

/* Of a sound's controls: its measured gain over the one that its nodes state. */
TR_REALTIME static inline tr_control *tr_control_of_calibration(tr_controls *controls)
{
    return &controls->all[controls->count - 1];
}

/* The audio thread. `control` is one of `controls`, and `value` is within its range. */
TR_REALTIME static inline void tr_controls_set(tr_controls *controls, tr_control *control,
                                               double value)
{
    atomic_store(&control->number, value);
    ++controls->version;
}

#endif
