/*
 * Controls hold the numbers of one loaded sound, or of the rig. Only the audio thread writes them:
 * for its own turns, and for the events that the control thread sends through a lock-free ring. A
 * batch arrives whole, and the last value of each control always arrives.
 */
#ifndef TR_ENGINE_EVENTS_H
#define TR_ENGINE_EVENTS_H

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

typedef struct tr_events tr_events;

/* The control thread. NULL when memory is short. */
tr_events *tr_events_new(void);

/* Once the audio thread has stopped. Takes NULL. */
void tr_events_free(tr_events *events);

/* Puts a value in the next batch, in place of an earlier one. It does not allocate. */
void tr_events_stage(tr_events *events, tr_controls *controls, tr_control *control, double value);

/* Never waits. If memory is short, the values stay staged. */
tr_status tr_events_send(tr_events *events, tr_error *error);

/* The audio thread. Applies every batch that was sent before this call. */
TR_REALTIME void tr_events_receive(tr_events *events);

#endif
