/* The algorithmic effects. docs/nodes.md gives their formulas. */
#ifndef TR_ENGINE_NODES_NODES_H
#define TR_ENGINE_NODES_NODES_H

#include "engine/node.h"

extern const tr_node_type tr_comb_bank_node;
extern const tr_node_type tr_allpass_chain_node;
extern const tr_node_type tr_taps_node;
extern const tr_node_type tr_delay_node;
extern const tr_node_type tr_filter_node;
extern const tr_node_type tr_fdn_node;
extern const tr_node_type tr_plate_node;
extern const tr_node_type tr_spring_node;
extern const tr_node_type tr_shimmer_node;
extern const tr_node_type tr_duck_node;
extern const tr_node_type tr_gate_node;
extern const tr_node_type tr_swell_node;

/* Defines the steps `destroy`, `clear`, `skip` and `run` of a node that is one effect of dsp/. */
#define TR_FORWARDED_STEPS(effect)                                                           \
    static void destroy(void *node)                                                          \
    {                                                                                        \
        effect##_free(node);                                                                 \
    }                                                                                        \
    static bool clear(void *node)                                                            \
    {                                                                                        \
        effect##_clear(node);                                                                \
        return true;                                                                         \
    }                                                                                        \
    static void skip(void *node, size_t frames)                                              \
    {                                                                                        \
        effect##_skip(node, frames);                                                         \
    }                                                                                        \
    static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES], \
                    size_t frames)                                                           \
    {                                                                                        \
        effect##_run(node, in, out, frames);                                                 \
    }

#endif
