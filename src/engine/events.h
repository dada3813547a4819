/*
 * The way of every number from the control thread to the audio thread: events in a lock-free ring.
 * A batch arrives whole, and the last value of each control always arrives.
 */
#ifndef TR_ENGINE_EVENTS_H
#define TR_ENGINE_EVENTS_H

#include "engine/controls.h"

typedef struct tr_events tr_events;

/* The control thread. */

/* NULL when memory is short. */
tr_events *tr_events_new(void);

/* Once the audio thread has stopped. Takes NULL. */
void tr_events_free(tr_events *events);

/* Puts a value in the next batch, in place of an earlier one. It does not allocate. */
void tr_events_stage(tr_events *events, tr_controls *controls, tr_control *control, double value);

/* Never waits. If memory is short, the values stay staged. */
tr_status tr_events_send(tr_events *events, tr_error *error);

/* The audio thread. */

/* Applies every batch that was sent before this call. */
TR_REALTIME void tr_events_receive(tr_events *events);

#endif
