/*
 * All that the audio thread touches: the graph being played, those still ringing out, the mix and
 * the limiter. One control thread talks to it, through a ring each way.
 */
#ifndef TR_ENGINE_ENGINE_H
#define TR_ENGINE_ENGINE_H

#include "engine/graph.h"
#include "engine/meters.h"

enum {
    TR_MAX_TAILS = 3,                 /* that ring out untouched; an older one is faded */
    TR_MAX_VOICES = TR_MAX_TAILS + 3, /* with the one being played, and two that are fading */
};

typedef struct {
    float level; /* before the graph, so that changing it leaves what rings alone */
    float wet;
    float dry;
    bool bypassed; /* the input goes straight out, and the graph rings out */
    bool muted;
} tr_mix;

typedef enum {
    TR_ORDER_LOAD,
    TR_ORDER_SET,
    TR_ORDER_DECAY,
    TR_ORDER_KERNEL,
    TR_ORDER_MIX,
    TR_ORDER_PANIC, /* fades every graph out; only the next load is heard again */
} tr_order_kind;

/* Each is about the graph that was loaded last. The engine takes `graph` and `kernel` over. */
typedef struct {
    tr_order_kind kind;
    tr_graph *graph;      /* LOAD */
    size_t tail_frames;   /* LOAD: for how long the graph before goes on ringing */
    tr_mix mix;           /* LOAD, MIX */
    tr_param_id key;      /* SET; KERNEL uses its node */
    double value;         /* SET */
    tr_decay_times decay; /* DECAY */
    tr_kernel *kernel;    /* KERNEL */
} tr_order;

/* Whatever is not NULL or empty. The receiver frees `graph` and `kernel`. */
typedef struct {
    tr_graph *graph;
    tr_kernel *kernel;
    tr_meters meters;
    bool overflowed; /* the graph put out infinity or NaN, and needs replacing */
} tr_report;

typedef struct tr_engine tr_engine;

/*
 * Takes `graph` over, unless it gives NULL for lack of memory. A `live` engine fades in, limits its
 * output and reports meters.
 */
tr_engine *tr_engine_new(tr_graph *graph, tr_mix mix, double rate_hz, bool live);

/* Once the audio thread has stopped. Also frees what is on its way in either ring. */
void tr_engine_free(tr_engine *engine);

/* The control thread. */

/* How many orders can be sent now. One that does not fit must not be sent. */
size_t tr_engine_queue_space(const tr_engine *engine);
void tr_engine_send(tr_engine *engine, const tr_order *order);
bool tr_engine_receive(tr_engine *engine, tr_report *report);

/* The audio thread. */

/* Any number of frames. Any of the buffers may be the same, except the two outputs. */
TR_REALTIME void tr_engine_run(tr_engine *engine, const float *const in[TR_SIDES],
                               float *const out[TR_SIDES], size_t frames);

/* Muted, and done fading. */
TR_REALTIME bool tr_engine_is_silent(const tr_engine *engine);

#endif
