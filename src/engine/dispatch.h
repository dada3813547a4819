/* What the engine has been told, and the orders that bring it up to date. Control thread. */
#ifndef TR_ENGINE_DISPATCH_H
#define TR_ENGINE_DISPATCH_H

#include "engine/engine.h"

typedef struct {
    tr_engine *engine;
    tr_patch *patch; /* each value is what the graph being played has, or is gliding to */
    tr_mix mix;
} tr_dispatch;

/* The gains for a patch's mix and trim. Mix 0 and 1 give exactly 0 and 1. */
tr_mix tr_mix_of(const tr_patch *patch, double level, bool bypassed, bool muted);

/*
 * Each sends what differs, as far as the ring has room, and returns whether that was all of it.
 * What did not fit still differs at the next call, so the last value always arrives.
 */
bool tr_dispatch_mix(tr_dispatch *dispatch, tr_mix mix);

/*
 * Both have the same nodes as the patch being played. Gliding keys are taken from `levelled`, so
 * that they are heard together with the level that suits them.
 */
bool tr_dispatch_knobs(tr_dispatch *dispatch, const tr_patch *wanted, const tr_patch *levelled);

/* Lets a frozen graph decay. */
bool tr_dispatch_release_holds(tr_dispatch *dispatch);

#endif
