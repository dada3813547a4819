/*
 * The numbers of one loaded sound, which any thread may set and read without waiting. Each has a
 * slot of its own, so the last value always arrives, however many come between two blocks.
 */
#ifndef TR_ENGINE_CONTROLS_H
#define TR_ENGINE_CONTROLS_H

#include "engine/patch.h"

typedef struct {
    atomic_uint owners;
    atomic_uint version;        /* changes after any number has */
    _Atomic double calibration; /* the graph's measured gain over the one that its nodes state */
    _Atomic double numbers[TR_PRESET + 1][TR_MAX_VALUES];
} tr_controls;

/* Not the audio thread. NULL when memory is short; the other two take NULL. */
tr_controls *tr_controls_new(const tr_patch *patch);
tr_controls *tr_controls_share(tr_controls *controls);
void tr_controls_free(tr_controls *controls);

/* `number` is one of the above, and `value` is within its range. */
TR_REALTIME static inline void tr_controls_set(tr_controls *controls, _Atomic double *number,
                                               double value)
{
    atomic_store(number, value);
    atomic_fetch_add(&controls->version, 1);
}

#endif
