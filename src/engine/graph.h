/* A patch's nodes, built and wired: from the dry signal to the wet one. */
#ifndef TR_ENGINE_GRAPH_H
#define TR_ENGINE_GRAPH_H

#include "dsp/convolver/convolver.h"
#include "engine/responses.h"

typedef struct tr_graph tr_graph;

/* Any thread but the audio thread. */

/* The patch has passed tr_patch_check. `block_frames` is as in tr_node_spec. */
tr_status tr_graph_new(const tr_patch *patch, const tr_responses *responses, double rate_hz,
                       size_t block_frames, tr_graph **graph, tr_error *error);
void tr_graph_free(tr_graph *graph);

/* Any thread. NULL for a node of another type. */
TR_REALTIME tr_convolver *tr_graph_convolver(const tr_graph *graph, size_t node);

/* The audio thread, with denormals flushed. */

/* For a key that glides. */
TR_REALTIME void tr_graph_set(tr_graph *graph, tr_param_id id, double value);
TR_REALTIME void tr_graph_set_decay(tr_graph *graph, tr_decay_times decay);

/* 1 to TR_MAX_BLOCK frames. Returns the graph's own buffers, which hold until its next run. */
TR_REALTIME const float *const *tr_graph_run(tr_graph *graph, const float *const in[TR_SIDES],
                                             size_t frames);

/* A kernel that one of the convolvers is done with, or NULL. */
TR_REALTIME tr_kernel *tr_graph_collect(tr_graph *graph);

#endif
