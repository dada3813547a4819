/*
 * All that the audio thread touches:
 *
 *     inputs -> input gain -> amplifier -> cabinet -> dry and wet -> volume -> limiter
 */
#ifndef TR_ENGINE_ENGINE_H
#define TR_ENGINE_ENGINE_H

#include "engine/events.h"
#include "engine/meters.h"
#include "engine/rig.h"
#include "engine/voices.h"

typedef enum {
    TR_ENGINE_OFFLINE,  /* nothing changes, and the output is exactly the graph's */
    TR_ENGINE_EMBEDDED, /* values may change, and a graph that overflows is cleared */
    TR_ENGINE_LIVE,     /* it also fades in, limits its output, and meters */
} tr_engine_mode;

enum {
    TR_ENGINE_PANICS = TR_RIG_VALUES /* a count: when it changes, every tail fades out */
};

typedef struct tr_engine tr_engine;

/* The control thread. */

/* NULL when memory is short. Each slot is given a graph before the first run. */
tr_engine *tr_engine_new(double rate_hz, tr_engine_mode mode);

/* Once the audio thread has stopped. */
void tr_engine_free(tr_engine *engine);

tr_voices *tr_engine_voices(tr_engine *engine, tr_slot slot);

tr_events *tr_engine_events(const tr_engine *engine);

/* By tr_rig_param, and then TR_ENGINE_PANICS. */
tr_controls *tr_engine_rig(const tr_engine *engine);

/* Extends `meters` by all that was measured since the call before. */
void tr_engine_take_meters(tr_engine *engine, tr_meters *meters);

/* While a live engine is muted, it keeps its input in mono for a tuner. Returns how many frames. */
size_t tr_engine_take_input(tr_engine *engine, float *samples, size_t frames);

/* The engine's clock: the frames that it has run. */
uint64_t tr_engine_frames(const tr_engine *engine);

/* The audio thread. */

/*
 * Any number of frames. One input is heard on both sides; of more, the first two are left and
 * right, unless they are summed. Any of the buffers may be the same, except the two outputs.
 */
TR_REALTIME void tr_engine_run(tr_engine *engine, const float *const *in, size_t in_count,
                               float *const out[TR_SIDES], size_t frames);

/* Sets a value of the rig, or as tr_graph_set does one of the effect, after all that was sent. */
TR_REALTIME bool tr_engine_turn(tr_engine *engine, tr_param_id id, double value);

/* Cuts every tail off. The next run starts as the first did. */
TR_REALTIME void tr_engine_reset(tr_engine *engine);

/* Muted, and done fading. It receives events, and so can stand in for a run. */
TR_REALTIME bool tr_engine_is_silent(tr_engine *engine);

#endif
