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

#endif
