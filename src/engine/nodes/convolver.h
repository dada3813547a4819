/* The node that plays a response. */
#ifndef TR_ENGINE_NODES_CONVOLVER_H
#define TR_ENGINE_NODES_CONVOLVER_H

#include "engine/node.h"

typedef enum {
    TR_CONVOLVER_FILE,
    TR_CONVOLVER_FILE_2,
    TR_CONVOLVER_FILE_3,
    TR_CONVOLVER_FILE_4,
    TR_CONVOLVER_CHANNELS,
    TR_CONVOLVER_LAYOUT, /* the last that says what is read */
    TR_CONVOLVER_BASS_DECAY,
    TR_CONVOLVER_TREBLE_DECAY,
    TR_CONVOLVER_PREDELAY,
    TR_CONVOLVER_DIRECT,
    TR_CONVOLVER_LENGTH,
    TR_CONVOLVER_REVERSE,
    TR_CONVOLVER_TRIM,
    TR_CONVOLVER_NORMALIZE,
    TR_CONVOLVER_RESHAPE,
    TR_CONVOLVER_PARTITIONING,
    TR_CONVOLVER_LEAD,
    TR_CONVOLVER_PARAMS,
} tr_convolver_param;

/* In place of a path. */
#define TR_SIMULATED_ROOM "simulated"

extern const tr_node_type tr_convolver_node;

/* Whether a node with this response, which may be NULL, follows the preset's RT and EDT. */
bool tr_convolver_node_reshapes(const struct tr_ir *ir, const tr_value *values);

/* What trimming cuts off the start of this response. */
size_t tr_convolver_node_cut_frames(const struct tr_ir *ir, const tr_value *values);

#endif
