#include "engine/outline.h"

#include "base/maths.h"
#include "dsp/effects/rumble.h"

static const double MIB = 1024.0 * 1024.0;
static const tr_node_traits NO_TRAITS = {.own = {(double)NAN, (double)NAN},
                                         .least = {(double)NAN, (double)NAN},
                                         .most = {(double)NAN, (double)NAN}};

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

tr_node_traits tr_node_describe(tr_node_spec spec)
{
    tr_node_traits traits = NO_TRAITS;

    spec.type->describe(&spec, &traits);
    return traits;
}

tr_sources tr_patch_upstream(const tr_patch *patch, tr_sources sources)
{
    tr_sources upstream = sources;

    for (size_t pass = 0; pass < patch->node_count; ++pass) {
        for (size_t i = 0; i < patch->node_count; ++i) {
            upstream |= upstream & TR_SOURCE(i) ? patch->nodes[i].sources : 0;
        }
    }
    return upstream;
}

bool tr_patch_is_inline(const tr_patch *patch, size_t node)
{
    return patch->dry && tr_patch_upstream(patch, patch->dry) & TR_SOURCE(node);
}

tr_status tr_patch_check(const tr_patch *patch, tr_param_id *culprit, tr_error *error)
{
    double memory_s = 0.0;

    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_patch_node *const node = &patch->nodes[i];

        *culprit = (tr_param_id){i, TR_PARAM_FROM};
        if (tr_patch_upstream(patch, node->sources) & TR_SOURCE(i)) {
            return tr_fail(error, TR_ERR_VALUE,
                           "'%s' reads its own output through a cycle; change its 'from', and "
                           "use a delay's feedback for a loop",
                           node->name);
        }

        culprit->index = 0;
        if (node->type->check) {
            TR_TRY(node->type->check(node->values, &culprit->index, error));
        }

        memory_s += tr_node_describe(tr_patch_spec(patch, i, TR_USUAL_RATE_HZ)).memory_s;
        if (memory_s > TR_MAX_DELAY_MEMORY_S) {
            return tr_fail(error, TR_ERR_LIMIT,
                           "the delay lines add up to %.0f s, and the limit is %d s; use fewer or "
                           "shorter delays",
                           memory_s, TR_MAX_DELAY_MEMORY_S);
        }
    }
    return TR_OK;
}

double tr_patch_mib(const tr_patch *patch, double rate_hz)
{
    double bytes = 0.0;

    for (size_t i = 0; patch && i < patch->node_count; ++i) {
        const tr_node_traits traits = tr_node_describe(tr_patch_spec(patch, i, rate_hz));

        bytes += traits.memory_s * rate_hz * TR_SIDES * sizeof(float) + traits.other_bytes;
    }
    return bytes / MIB;
}

tr_status tr_patch_check_cost(const tr_patch *patch, double rate_hz, tr_error *error)
{
    const double mib = tr_patch_mib(patch, rate_hz);
    double load = 0.0;

    for (size_t i = 0; i < patch->node_count; ++i) {
        load += tr_node_describe(tr_patch_spec(patch, i, rate_hz)).frame_ns * 1e-9 * rate_hz;
    }
    if (100.0 * load > TR_MAX_LOAD_PERCENT) {
        return tr_fail(
            error, TR_ERR_LIMIT,
            "'%s' would take about %.0f%% of a 2 GHz core at %g kHz, and the limit is %d%%; "
            "use fewer nodes, or fewer delays in each",
            patch->name, 100.0 * load, rate_hz / 1000.0, TR_MAX_LOAD_PERCENT);
    }
    if (mib > TR_MAX_PRESET_MIB) {
        return tr_fail(
            error, TR_ERR_LIMIT,
            "'%s' would take at least %.0f MiB of memory at %g kHz, and the limit is %d MiB; "
            "use fewer or shorter responses and delays",
            patch->name, mib, rate_hz / 1000.0, TR_MAX_PRESET_MIB);
    }
    return TR_OK;
}

/* The node that rings longest is the one that is heard, so it speaks for the preset. */
tr_node_traits tr_patch_times(const tr_patch *patch)
{
    tr_node_traits times = NO_TRAITS;

    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_node_traits node = tr_node_describe(tr_patch_spec(patch, i, TR_USUAL_RATE_HZ));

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

bool tr_patch_cuts_rumble(const tr_patch *patch)
{
    bool has_loops = false;

    for (size_t i = 0; i < patch->node_count; ++i) {
        has_loops |= patch->nodes[i].type->has_loops && !tr_patch_is_inline(patch, i);
    }
    return has_loops && !tr_patch_is_raw(patch);
}

static size_t ring_frames(const tr_build *build, double ring_s, double fall_db, double longest_s)
{
    return tr_frames(fmin(fall_db / 60.0 * ring_s, longest_s), build->rate_hz);
}

size_t tr_build_tail_frames(const tr_build *build, double fall_db, double longest_ring_s)
{
    const tr_patch *const patch = build->patch;
    const size_t last = tr_max_size(patch->node_count, 1) - 1;
    size_t delays[TR_MAX_NODES] = {0};
    double rings_s[TR_MAX_NODES] = {0};
    size_t dry_frames = 0;
    size_t order[TR_MAX_NODES];
    const size_t count = tr_patch_order(patch, order);

    for (size_t k = 0; k < count; ++k) {
        const size_t node = order[k];
        const tr_node_traits traits = tr_node_describe(tr_build_spec(build, node));

        for (size_t i = 0; i < patch->node_count; ++i) {
            if (patch->nodes[node].sources & TR_SOURCE(i)) {
                delays[node] = tr_max_size(delays[node], delays[i]);
                rings_s[node] = fmax(rings_s[node], rings_s[i]);
            }
        }

        /* Decays in series last longer than the slower one, and less than the two added up. */
        delays[node] += tr_frames(traits.delay_s, build->rate_hz);
        rings_s[node] = hypot(rings_s[node], traits.ring_s);
        if (patch->dry == TR_SOURCE(node)) {
            dry_frames = delays[node] + ring_frames(build, rings_s[node], fall_db, longest_ring_s);
        }
    }
    if (tr_patch_cuts_rumble(patch)) {
        rings_s[last] = hypot(rings_s[last], TR_RUMBLE_RING_S);
    }
    return tr_max_size(dry_frames,
                       delays[last] + ring_frames(build, rings_s[last], fall_db, longest_ring_s));
}
