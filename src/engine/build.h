/* What a graph is built from, and the slow work that some nodes do first. Not the audio thread. */
#ifndef TR_ENGINE_BUILD_H
#define TR_ENGINE_BUILD_H

#include "engine/patch.h"

typedef struct {
    tr_patch *patch; /* it has passed tr_patch_check, and its files are read */
    double rate_hz;
    size_t block_frames; /* these three as in tr_node_spec */
    bool adjustable;
    bool probed;
    tr_prepared *prepared[TR_MAX_NODES]; /* by node; NULL where there is none */
    atomic_bool cancelled; /* set on any thread: work then fails soon, with TR_ERR_INTERRUPTED */
} tr_build;

/* Copies the patch, and shares what is prepared. `copy` needs clearing even if this fails. */
tr_status tr_build_copy(tr_build *copy, const tr_build *build, tr_error *error);
void tr_build_clear(tr_build *build);

/* Fails if it is cancelled. */
tr_status tr_build_go_on(const tr_build *build, tr_error *error);

tr_node_spec tr_build_spec(const tr_build *build, size_t node);

/* Brings what a node has prepared up to date. `state` is the node in a graph, or NULL. */
tr_status tr_build_prepare(tr_build *build, size_t node, void *state, tr_error *error);

/* What gave a node the preset's times, or NULL. If any missed them, it is one of those. */
const tr_prepared *tr_build_reshaped(const tr_build *build);

#endif
