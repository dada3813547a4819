#include "engine/build.h"

#include <math.h>

static void drop(tr_prepared *prepared)
{
    if (prepared && atomic_fetch_sub(&prepared->owners, 1) == 1) {
        prepared->type->free_prepared(prepared);
    }
}

tr_status tr_build_copy(tr_build *copy, const tr_build *build, tr_error *error)
{
    *copy = (tr_build){tr_patch_copy(build->patch), build->rate_hz, build->block_frames,
                       .adjustable = build->adjustable};
    for (size_t i = 0; i < TR_MAX_NODES; ++i) {
        copy->prepared[i] = build->prepared[i];
        if (copy->prepared[i]) {
            atomic_fetch_add(&copy->prepared[i]->owners, 1);
        }
    }
    return copy->patch ? TR_OK : tr_fail_memory(error);
}

void tr_build_clear(tr_build *build)
{
    for (size_t i = 0; i < TR_MAX_NODES; ++i) {
        drop(build->prepared[i]);
    }
    tr_patch_free(build->patch);
    *build = (tr_build){0};
}

tr_status tr_build_go_on(const tr_build *build, tr_error *error)
{
    return atomic_load(&build->cancelled) ? tr_fail(error, TR_ERR_INTERRUPTED, "cancelled") : TR_OK;
}

tr_node_spec tr_build_spec(const tr_build *build, size_t node)
{
    const tr_prepared *const prepared = build->prepared[node];
    tr_node_spec spec = tr_patch_spec(build->patch, node, build->rate_hz);

    spec.block_frames = build->block_frames;
    spec.adjustable = build->adjustable;
    spec.probed = build->probed;
    spec.prepared = prepared && prepared->type == spec.type ? prepared : NULL;
    return spec;
}

tr_status tr_build_prepare(tr_build *build, size_t node, void *state, tr_error *error)
{
    tr_prepared *made = NULL;

    TR_TRY(tr_build_go_on(build, error));
    if (node < build->patch->node_count && build->patch->nodes[node].type->prepare) {
        const tr_node_spec spec = tr_build_spec(build, node);

        TR_TRY(spec.type->prepare(&spec, state, &made, error));
        made->type = spec.type;
        atomic_init(&made->owners, 1);
    }
    drop(build->prepared[node]);
    build->prepared[node] = made;
    return TR_OK;
}

const tr_prepared *tr_build_reshaped(const tr_build *build)
{
    const tr_prepared *found = NULL;

    for (size_t i = 0; i < TR_MAX_NODES && !(found && found->missed); ++i) {
        if (build->prepared[i] && !isnan(build->prepared[i]->reached.rt_s)) {
            found = build->prepared[i];
        }
    }
    return found;
}
