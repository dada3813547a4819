#include "engine/outline.h"

#include "base/maths.h"

static const double DESCRIBED_RATE_HZ = 48000.0; /* times are the same at every rate */

size_t tr_patch_order(const tr_patch *patch, size_t order[TR_MAX_NODES])
{
    tr_sources ready = TR_SOURCE_INPUT;
    size_t count = 0;

    for (size_t pass = 0; pass < patch->node_count; ++pass) {
        for (size_t i = 0; i < patch->node_count; ++i) {
            if (!(ready & TR_SOURCE(i)) && !(patch->nodes[i].sources & ~ready)) {
                ready |= TR_SOURCE(i);
                order[count++] = i;
            }
        }
    }
    return count;
}

tr_node_spec tr_patch_spec(const tr_patch *patch, size_t node, const tr_responses *responses,
                           double rate_hz)
{
    return (tr_node_spec){
        .values = patch->nodes[node].values,
        .decay = tr_patch_decay(patch),
        .rate_hz = rate_hz,
        .raw = tr_patch_is_raw(patch),
        .ir = patch->nodes[node].ir,
        .response = responses ? responses->audio[node] : NULL,
        .longest_response = responses ? responses->longest[node] : 0,
    };
}

static tr_node_traits no_traits(void)
{
    const tr_decay_times none = {(double)NAN, (double)NAN};

    return (tr_node_traits){.own = none, .least = none, .most = none};
}

static tr_node_traits traits_of(const tr_patch *patch, size_t node, const tr_responses *responses,
                                double rate_hz)
{
    const tr_node_spec spec = tr_patch_spec(patch, node, responses, rate_hz);
    tr_node_traits traits = no_traits();

    patch->nodes[node].type->describe(&spec, &traits);
    return traits;
}

/* Everything that `node` reads, directly or through other nodes. */
static tr_sources upstream_of(const tr_patch *patch, size_t node)
{
    tr_sources upstream = patch->nodes[node].sources;

    for (size_t pass = 0; pass < patch->node_count; ++pass) {
        for (size_t i = 0; i < patch->node_count; ++i) {
            upstream |= upstream & TR_SOURCE(i) ? patch->nodes[i].sources : 0;
        }
    }
    return upstream;
}

tr_status tr_patch_check(const tr_patch *patch, tr_param_id *culprit, tr_error *error)
{
    double memory_s = 0.0;

    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_patch_node *const node = &patch->nodes[i];

        *culprit = (tr_param_id){i, TR_PARAM_FROM};
        if (upstream_of(patch, i) & TR_SOURCE(i)) {
            return tr_fail(error, TR_ERR_VALUE,
                           "'%s' reads its own output through a cycle; change its 'from', and "
                           "use a delay's feedback for a loop",
                           node->name);
        }

        culprit->index = 0;
        if (node->type->check) {
            TR_TRY(node->type->check(node->values, &culprit->index, error));
        }

        memory_s += traits_of(patch, i, NULL, DESCRIBED_RATE_HZ).memory_s;
        if (memory_s > TR_MAX_DELAY_MEMORY_S) {
            return tr_fail(error, TR_ERR_LIMIT,
                           "the delay lines add up to %.0f s, and the limit is %d s; use fewer or "
                           "shorter delays",
                           memory_s, TR_MAX_DELAY_MEMORY_S);
        }
    }
    return TR_OK;
}

/* The node that rings longest is the one that is heard, so it speaks for the preset. */
tr_node_traits tr_patch_times(const tr_patch *patch)
{
    tr_node_traits times = no_traits();

    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_node_traits node = traits_of(patch, i, NULL, DESCRIBED_RATE_HZ);

        if (!isnan(node.own.rt_s) && !(times.own.rt_s >= node.own.rt_s)) {
            times.own.rt_s = node.own.rt_s;
            times.least.rt_s = node.least.rt_s;
            times.most.rt_s = node.most.rt_s;
        }
        if (!isnan(node.own.edt_s) && !(times.own.edt_s >= node.own.edt_s)) {
            times.own.edt_s = node.own.edt_s;
            times.least.edt_s = node.least.edt_s;
            times.most.edt_s = node.most.edt_s;
        }
    }
    return times;
}

tr_tail_length tr_patch_tail(const tr_patch *patch, const tr_responses *responses, double rate_hz)
{
    tr_tail_length tails[TR_MAX_NODES] = {0};
    size_t order[TR_MAX_NODES];
    const size_t count = tr_patch_order(patch, order);

    for (size_t k = 0; k < count; ++k) {
        const size_t node = order[k];
        const tr_node_traits traits = traits_of(patch, node, responses, rate_hz);
        tr_tail_length before = {0};

        for (size_t i = 0; i < patch->node_count; ++i) {
            if (patch->nodes[node].sources & TR_SOURCE(i)) {
                before.delay_frames = tr_max_size(before.delay_frames, tails[i].delay_frames);
                before.ring_s = fmax(before.ring_s, tails[i].ring_s);
            }
        }

        /* Decays in series last longer than the slower one, and less than the two added up. */
        tails[node] = (tr_tail_length){before.delay_frames + tr_frames(traits.delay_s, rate_hz),
                                       hypot(before.ring_s, traits.ring_s)};
    }
    return tails[patch->node_count - 1];
}
