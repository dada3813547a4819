/* Putting a node into a patch and taking one out, with the other nodes' sources kept right. */
#ifndef TR_ENGINE_WIRING_H
#define TR_ENGINE_WIRING_H

#include "engine/patch.h"

typedef enum {
    TR_PLACE_AFTER,
    TR_PLACE_BEFORE,
    TR_PLACE_BESIDE, /* it reads the same, and is heard wherever the other is */
    TR_PLACE_INLINE, /* only with TR_PRESET: it is the last ahead of the split into dry and wet */
} tr_place_kind;

/* Where a new node goes. */
typedef struct {
    tr_place_kind kind;
    size_t node; /* or TR_PRESET, for all the wet nodes together */
} tr_place;

/* A patch on which one of these two fails is left half edited. */

/*
 * An empty `name` gives the node that of its type. Where two branches would end the patch, a filter
 * named "sum" is added too. `added` is the new node's index.
 */
tr_status tr_wiring_add(tr_patch *patch, const char *type, const char *name, tr_place place,
                        size_t *added, tr_error *error);

/* A node in series is bridged, and a parallel branch ends. An idle "sum" goes with it. */
tr_status tr_wiring_remove(tr_patch *patch, size_t node, tr_error *error);

/* Whether its output is added to another signal. */
bool tr_wiring_is_branch(const tr_patch *patch, size_t node);

/* Whether each index means a node of the same type in both. */
bool tr_wiring_aligns(const tr_patch *a, const tr_patch *b);

/* The value in `other` of the node with the same name and type, or NULL if it has no such node. */
const tr_value *tr_wiring_counterpart(const tr_patch *patch, tr_param_id id, const tr_patch *other);

#endif
