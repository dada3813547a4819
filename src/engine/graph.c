#include "engine/graph.h"

#include "dsp/gain.h"
#include "engine/block.h"
#include "engine/convolver_node.h"
#include "engine/outline.h"

typedef struct {
    const tr_node_type *type;
    void *state;
    tr_sources sources;
    float gain;
    bool bypassed;
    tr_glide own_gain;     /* on what the node makes */
    tr_glide through_gain; /* on what it reads */
    float *out[TR_SIDES];
    tr_block block;
} graph_node;

struct tr_graph {
    size_t count;
    size_t order[TR_MAX_NODES];
    tr_block sum;
    graph_node nodes[];
};

static tr_status build_node(graph_node *node, const tr_patch *patch, size_t index,
                            const tr_node_spec *spec, tr_error *error)
{
    const tr_value *const common = &spec->values[patch->nodes[index].type->param_count];

    node->type = patch->nodes[index].type;
    node->sources = patch->nodes[index].sources;
    node->gain = (float)tr_db_to_gain(common[TR_NODE_GAIN].number);
    node->bypassed = common[TR_NODE_BYPASS].number != 0.0;
    node->own_gain = tr_glide_at(node->bypassed ? 0.0F : node->gain, TR_GLIDE_S, spec->rate_hz);
    node->through_gain = tr_glide_at(node->bypassed, TR_GLIDE_S, spec->rate_hz);
    node->out[0] = node->block.samples[0];
    node->out[1] = node->block.samples[1];
    return node->type->create(spec, &node->state, error);
}

tr_status tr_graph_new(const tr_patch *patch, const tr_responses *responses, double rate_hz,
                       size_t block_frames, tr_graph **graph, tr_error *error)
{
    tr_graph *const made =
        tr_allocate_with_blocks(sizeof(tr_graph) + patch->node_count * sizeof(graph_node));

    *graph = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    tr_patch_order(patch, made->order);

    for (size_t i = 0; i < patch->node_count; ++i) {
        tr_node_spec spec = tr_patch_spec(patch, i, responses, rate_hz);

        spec.block_frames = block_frames;

        const tr_status status = build_node(&made->nodes[i], patch, i, &spec, error);

        if (status != TR_OK) {
            tr_error_prefix(error, "node '%s'", patch->nodes[i].name);
            tr_graph_free(made);
            return status;
        }
        ++made->count;
    }

    *graph = made;
    return TR_OK;
}

void tr_graph_free(tr_graph *graph)
{
    for (size_t i = 0; graph && i < graph->count; ++i) {
        graph->nodes[i].type->destroy(graph->nodes[i].state);
    }
    free(graph);
}

tr_convolver *tr_graph_convolver(const tr_graph *graph, size_t node)
{
    return graph->nodes[node].type == &tr_convolver_node ? graph->nodes[node].state : NULL;
}

void tr_graph_set(tr_graph *graph, tr_param_id id, double value)
{
    graph_node *const node = &graph->nodes[id.node];

    if (id.index < node->type->param_count) {
        node->type->set(node->state, id.index, value);
        return;
    }

    if (id.index - node->type->param_count == TR_NODE_GAIN) {
        node->gain = (float)tr_db_to_gain(value);
    } else {
        node->bypassed = value != 0.0;
    }
    tr_glide_to(&node->own_gain, node->bypassed ? 0.0F : node->gain);
    tr_glide_to(&node->through_gain, node->bypassed);
}

void tr_graph_set_decay(tr_graph *graph, tr_decay_times decay)
{
    for (size_t i = 0; i < graph->count; ++i) {
        if (graph->nodes[i].type->set_decay) {
            graph->nodes[i].type->set_decay(graph->nodes[i].state, decay);
        }
    }
}

/* A single source is read where it is. Several are added up in `sum`. */
static const float *const *gather(const tr_graph *graph, tr_sources sources,
                                  const float *const in[TR_SIDES], float *const sum[TR_SIDES],
                                  size_t frames)
{
    const float *const *total = sources & TR_SOURCE_INPUT ? in : NULL;

    for (size_t node = 0; node < graph->count; ++node) {
        float *const *const next = graph->nodes[node].out;

        if (!(sources & TR_SOURCE(node))) {
            continue;
        }
        for (size_t side = 0; total && side < TR_SIDES; ++side) {
            for (size_t i = 0; i < frames; ++i) {
                sum[side][i] = total[side][i] + next[side][i];
            }
        }
        total = tr_read_only(total ? sum : next);
    }
    return total;
}

const float *const *tr_graph_run(tr_graph *graph, const float *const in[TR_SIDES], size_t frames)
{
    float *const *const sum = TR_SIDES_OF(graph->sum);

    for (size_t k = 0; k < graph->count; ++k) {
        graph_node *const node = &graph->nodes[graph->order[k]];
        const float *const *const source = gather(graph, node->sources, in, sum, frames);

        /* A bypassed node keeps running, so that it holds nothing stale when it comes back. */
        node->type->run(node->state, source, node->out, frames);
        if (!tr_gain_rests_at(&node->own_gain, 1.0F)) {
            tr_gain_apply(&node->own_gain, tr_read_only(node->out), node->out, frames);
        }
        if (!tr_gain_rests_at(&node->through_gain, 0.0F)) {
            tr_gain_add(&node->through_gain, source, node->out, frames);
        }
    }
    return tr_read_only(graph->nodes[graph->count - 1].out);
}

tr_kernel *tr_graph_collect(tr_graph *graph)
{
    tr_kernel *kernel = NULL;

    for (size_t i = 0; i < graph->count && !kernel; ++i) {
        tr_convolver *const convolver = tr_graph_convolver(graph, i);

        kernel = convolver ? tr_convolver_collect(convolver) : NULL;
    }
    return kernel;
}
