/* What follows from a patch as a whole: whether it can be built, its order, times and tail. */
#ifndef TR_ENGINE_OUTLINE_H
#define TR_ENGINE_OUTLINE_H

#include "engine/responses.h"

/* In place of a key's index: the node's `from`. */
#define TR_PARAM_FROM SIZE_MAX

/* Refuses a cycle, values that do not fit together, and too much delay memory. */
tr_status tr_patch_check(const tr_patch *patch, tr_param_id *culprit, tr_error *error);

/* Lists each node after those it reads. Returns how many; those on or behind a cycle are left out.
 */
size_t tr_patch_order(const tr_patch *patch, size_t order[TR_MAX_NODES]);

/* `responses` may be NULL for a node that is only described. */
tr_node_spec tr_patch_spec(const tr_patch *patch, size_t node, const tr_responses *responses,
                           double rate_hz);

/* The times and their limits, of the nodes that follow them; NAN where none does. */
tr_node_traits tr_patch_times(const tr_patch *patch);

typedef struct {
    size_t delay_frames; /* after these, only loops still sound */
    double ring_s;       /* and fall by 60 dB in this time */
} tr_tail_length;

tr_tail_length tr_patch_tail(const tr_patch *patch, const tr_responses *responses, double rate_hz);

#endif
