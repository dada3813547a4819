/* The slow work behind a change of sound. Each task owns what it points to, unless it says not. */
#ifndef TR_ENGINE_TASKS_H
#define TR_ENGINE_TASKS_H

#include "engine/graph.h"
#include "engine/probe.h"

typedef enum {
    TR_TASK_BUILD,   /* responses, a level and a whole new graph */
    TR_TASK_RESHAPE, /* responses, and kernels for the graph that is playing */
    TR_TASK_WARM_UP, /* only gets the shaper ready */
    TR_TASK_PROBE,   /* a level and a wet response for a patch whose knobs were turned */
    TR_TASK_MEASURE, /* the decay times of that response */
} tr_task_kind;

typedef struct {
    tr_task_kind kind;
    tr_patch *patch;
    double rate_hz;
    size_t block_frames;
    bool wants_response;     /* BUILD: probe even a raw patch */
    tr_shaper *shaper;       /* borrowed; not for PROBE and MEASURE, which run beside others */
    const tr_graph *playing; /* borrowed; RESHAPE */
    tr_responses responses;  /* given for PROBE and MEASURE */

    tr_graph *graph;
    tr_kernel *kernels[TR_MAX_NODES];
    tr_probe probe; /* given for MEASURE */
    tr_decay_times measured;
    tr_error error; /* its status says how the task went */
} tr_task;

/* Takes a tr_task. Any thread but the audio thread. */
void tr_task_run(void *context);

/* Frees whatever was not taken out of it, and leaves zeros. */
void tr_task_clear(tr_task *task);

#endif
