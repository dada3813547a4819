#include "engine/nodes/loop_plan.h"
#include "engine/nodes/nodes.h"

#include <stdlib.h>
#include <string.h>

static const tr_param PARAMS[] = {TR_LOOP_PARAMS(1.7, 5.0)};

static const double GROUP_DELAY_MARGIN = 1.5;

typedef struct {
    tr_loop_plan plan;
    tr_loops *allpasses[TR_SIDES];
} allpass_chain;

static double gain_of(const tr_loop_plan *plan, size_t side, size_t index, tr_decay_times decay)
{
    if (plan->has_gains) {
        return plan->gains[index];
    }
    return tr_loop_plan_rt_gain(plan, side, index, tr_rt_or(decay, TR_USUAL_RT_S));
}

static tr_status check(const tr_value *values, size_t *culprit, tr_error *error)
{
    return tr_loop_plan_check(PARAMS, values, culprit, error);
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    tr_loop_plan plan;
    double longest_ring_s = 0.0;

    tr_loop_plan_make(spec, &plan);
    if (!plan.has_gains) {
        tr_traits_follow_rt(traits, TR_USUAL_RT_S, TR_MIN_RT_S);
    }
    for (size_t k = 0; k < plan.count; ++k) {
        const double delay_s = tr_loop_plan_delay_s(&plan, 1, k);
        const double gain = fabs(gain_of(&plan, 1, k, spec->decay));

        traits->delay_s += delay_s;
        traits->memory_s += delay_s;
        traits->frame_ns += tr_loop_frame_ns(plan.lengths[0][k], false);

        /* Each stage holds some frequencies back by its peak group delay. */
        traits->ring_s += delay_s * 2.0 * gain / (1.0 - gain);
        longest_ring_s = fmax(longest_ring_s, tr_decay_time_s(delay_s, gain));
    }
    traits->ring_s = GROUP_DELAY_MARGIN * traits->ring_s + longest_ring_s;
}

static void tune(void *node, const tr_node_spec *spec, bool at_once)
{
    allpass_chain *const chain = node;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t k = 0; k < chain->plan.count; ++k) {
            const tr_loss loss = {.gain = gain_of(&chain->plan, side, k, spec->decay)};

            tr_loops_set(chain->allpasses[side], k, loss, at_once);
        }
    }
}

static void destroy(void *node)
{
    allpass_chain *const chain = node;

    tr_loops_free(chain->allpasses[0]);
    tr_loops_free(chain->allpasses[1]);
    free(chain);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    allpass_chain *const chain = tr_resident_new(sizeof *chain);

    if (!chain) {
        return tr_fail_memory(error);
    }
    tr_loop_plan_make(spec, &chain->plan);
    if (!tr_loop_plan_build(&chain->plan, chain->allpasses)) {
        destroy(chain);
        return tr_fail_memory(error);
    }
    tune(chain, spec, true);
    *node = chain;
    return TR_OK;
}

static bool clear(void *node)
{
    tr_loops_clear(((allpass_chain *)node)->allpasses[0]);
    tr_loops_clear(((allpass_chain *)node)->allpasses[1]);
    return true;
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    allpass_chain *const chain = node;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        memcpy(out[side], in[side], frames * sizeof(float));
        tr_loops_run_allpasses(chain->allpasses[side], out[side], frames);
    }
}

const tr_node_type tr_allpass_chain_node = {
    .name = "allpass-chain",
    .summary = "all-passes in series",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .check = check,
    .has_loops = true,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .tune = tune,
    .clear = clear,
    .run = run,
};
