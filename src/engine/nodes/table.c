#include "base/maths.h"
#include "engine/nodes/convolver.h"
#include "engine/nodes/nodes.h"

const tr_node_type *tr_node_types[] = {
    &tr_comb_bank_node,
    &tr_allpass_chain_node,
    &tr_taps_node,
    &tr_delay_node,
    &tr_convolver_node,
    &tr_filter_node,
    &tr_fdn_node,
    &tr_plate_node,
    &tr_spring_node,
    &tr_shimmer_node,
    &tr_duck_node,
    &tr_gate_node,
    &tr_swell_node,
    NULL, /* the host's place */
    NULL,
};

void tr_node_types_add_host(const tr_node_type *host)
{
    tr_node_types[TR_COUNT(tr_node_types) - 2] = host;
}
