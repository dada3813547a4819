/* The parameters that comb-bank and allpass-chain share, and the delays that they ask for. */
#ifndef TR_ENGINE_NODES_LOOP_PLAN_H
#define TR_ENGINE_NODES_LOOP_PLAN_H

#include "engine/nodes/params.h"

enum {
    TR_LOOP_DELAYS,
    TR_LOOP_GAINS,
    TR_LOOP_PRIME,
    TR_LOOP_COUNT,
    TR_LOOP_SHORTEST,
    TR_LOOP_LONGEST,
    TR_LOOP_SEED,
    TR_LOOP_DETUNE,
    TR_LOOP_PARAM_COUNT
};

#define TR_LOOP_PARAMS(shortest_ms, longest_ms)                                                    \
    TR_LIST_PARAM("delays_ms", MS, 0.01, 2000.0, "the delays; without them, count are drawn"),     \
        TR_LIST_PARAM("gains", NONE, -0.999, 0.999, "one for each delay; without them, from RT"),  \
        TR_SWITCH_PARAM("prime", 0.0, REBUILD, "make the delays mutually prime"),                  \
        TR_NUMBER_PARAM("count", COUNT, 1.0, TR_MAX_LIST, 4.0, LOG, REBUILD,                       \
                        "how many delays to draw"),                                                \
        TR_NUMBER_PARAM("shortest_ms", MS, 0.1, 2000.0, shortest_ms, LOG, REBUILD,                 \
                        "one end of the range to draw from"),                                      \
        TR_NUMBER_PARAM("longest_ms", MS, 0.1, 2000.0, longest_ms, LOG, REBUILD, "its other end"), \
        TR_NUMBER_PARAM("seed", COUNT, 0.0, 9999.0, 1.0, LINEAR, REBUILD,                          \
                        "the same seed draws the same delays"),                                    \
        TR_DETUNE_PARAM(0.02)

typedef struct {
    double rate_hz;
    size_t count;
    size_t lengths[TR_SIDES][TR_MAX_LIST];
    bool has_gains;
    double gains[TR_MAX_LIST];
} tr_loop_plan;

size_t tr_loop_plan_count(const tr_value *values);
void tr_loop_plan_make(const tr_node_spec *spec, tr_loop_plan *plan);
TR_REALTIME double tr_loop_plan_delay_s(const tr_loop_plan *plan, size_t side, size_t index);

#endif
