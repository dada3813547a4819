/* What follows from a patch as a whole: whether it can be played, its order, times and tail. */
#ifndef TR_ENGINE_OUTLINE_H
#define TR_ENGINE_OUTLINE_H

#include "engine/build.h"

/* In place of a parameter's index: the node's `from`. */
#define TR_PARAM_FROM SIZE_MAX

/* The rate at which a patch is described before any device is known. */
#define TR_USUAL_RATE_HZ 48000.0

tr_node_traits tr_node_describe(tr_node_spec spec);

/* Refuses a cycle, values that do not fit together, and too much delay memory. */
tr_status tr_patch_check(const tr_patch *patch, tr_param_id *culprit, tr_error *error);

/* The memory that its graph is estimated to take; 0 for NULL. */
double tr_patch_mib(const tr_patch *patch, double rate_hz);

/* Refuses a checked patch whose estimated CPU time or memory is too much. Unread files are free. */
tr_status tr_patch_check_cost(const tr_patch *patch, double rate_hz, tr_error *error);

/* The sources, and everything that they read, directly or through other nodes. */
tr_sources tr_patch_upstream(const tr_patch *patch, tr_sources sources);

/* Whether the node stands ahead of the split into dry and wet. */
bool tr_patch_is_inline(const tr_patch *patch, size_t node);

/* Lists each node after those it reads, and returns how many. A cycle's nodes are left out. */
size_t tr_patch_order(const tr_patch *patch, size_t order[TR_MAX_NODES]);

/* The times and their limits, of the nodes that follow them; NAN where none does. */
tr_node_traits tr_patch_times(const tr_patch *patch);

/* Whether its wet nodes have a rumble filter. A response, a filter and a raw patch stay exact. */
bool tr_patch_cuts_rumble(const tr_patch *patch);

/* For how long the output goes on after the input, until its loops have fallen by `fall_db`. */
size_t tr_build_tail_frames(const tr_build *build, double fall_db, double longest_ring_s);

#endif
