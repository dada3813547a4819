#include "engine/graph.h"

#include "dsp/aligner.h"
#include "dsp/effects/rumble.h"
#include "engine/levels.h"
#include "engine/outline.h"

static const double CALIBRATION_GLIDE_S = 1.0;

/* A node is quiet 140 dB below the loudest that any has been since the input stopped. */
static const float QUIET = 1e-7F;

typedef struct {
    const tr_node_type *type;
    void *state;
    tr_node_gain gain;
    tr_level level; /* of its output */
    size_t source_count;
    size_t sources[TR_MAX_NODES + 1]; /* TR_MAX_NODES is the input */
    tr_glide sends[TR_MAX_NODES + 1];
    tr_glide own;
    tr_glide divisor;
    tr_glide through;
    bool is_inline;
    bool can_lag;
    size_t lag_frames;    /* of its output behind the graph's input */
    tr_aligner *aligners; /* for its sources and then for its bypass, or NULL if nothing can lag */
    float *out[TR_SIDES];
    tr_block block;
} graph_node;

struct tr_graph {
    double rate_hz;
    tr_patch *patch; /* its own copy, with the numbers that it last read from the controls */
    tr_controls *controls;
    unsigned version;    /* of the controls, when they were last read */
    size_t gap_frames;   /* for this long, it may hold sound and put none out */
    size_t awake_frames; /* it sleeps after this much more quiet; 0 while it sleeps */
    size_t slept_frames; /* that the nodes have not yet been told of */
    float loudest;
    size_t cleared; /* nodes, by a clearing that is under way */
    tr_mix mix;
    tr_level input;
    tr_glide make_up;
    tr_glide calibration;
    bool cuts_rumble;
    bool listens; /* a node's gain follows the dry signal, so the direct gain is only a guess */
    tr_rumble_filter rumble;
    size_t dry; /* the last node in line; TR_MAX_NODES if none is, or if they are left out */
    const float *change[TR_SIDES]; /* that they make, in `sum` */
    tr_aligner *aligners;          /* the dry sound's and then the nodes', or NULL */
    size_t aligner_count;
    size_t count;
    size_t order[TR_MAX_NODES];
    tr_block sum;
    graph_node nodes[];
};

static void tune(tr_graph *graph, size_t index, bool at_once)
{
    const tr_node_spec spec = tr_patch_spec(graph->patch, index, graph->rate_hz);
    graph_node *const node = &graph->nodes[index];

    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        node->gain.stored[band] = node->gain.output[band] = 1.0;
    }
    node->gain.direct = 0.0;
    node->type->tune(node->state, &spec, at_once, &node->gain);
}

static const tr_level *level_of(const tr_graph *graph, size_t source)
{
    return source < graph->count ? &graph->nodes[source].level : &graph->input;
}

/* A raw node has exactly the gains of its formula. */
static void stage(tr_graph *graph, size_t index, bool at_once)
{
    graph_node *const node = &graph->nodes[index];
    const bool raw = node->is_inline || tr_patch_is_raw(graph->patch);
    const tr_value *const common = &graph->patch->nodes[index].values[node->type->param_count];
    const double gain_db = common[TR_NODE_GAIN].number;
    const bool bypassed = common[TR_NODE_BYPASS].number != 0.0;

    node->level = (tr_level){0};
    for (size_t i = 0; i < node->source_count; ++i) {
        tr_level_add(&node->level, level_of(graph, node->sources[i]));
    }

    const double scale = node->level.scale;
    const tr_staging levelled = tr_level_pass(&node->level, &node->gain, gain_db, bypassed);
    const tr_staging plain = {1.0, bypassed ? 0.0 : tr_db_to_gain(gain_db), 1.0, bypassed};
    const tr_staging *const gains = raw ? &plain : &levelled;

    for (size_t i = 0; i < node->source_count; ++i) {
        const double weight = raw ? 1.0 : level_of(graph, node->sources[i])->scale / scale;

        tr_glide_aim(&node->sends[i], weight * gains->send, at_once);
    }
    tr_glide_aim(&node->own, gains->own, at_once);
    tr_glide_aim(&node->divisor, gains->divisor, at_once);
    tr_glide_aim(&node->through, gains->through, at_once);
    node->level = node->is_inline ? graph->input : node->level;
}

static void set_gains(tr_graph *graph, bool at_once)
{
    const tr_value *const preset = graph->patch->values;
    const double mix = preset[TR_PRESET_MIX].number;
    const bool raw = tr_patch_is_raw(graph->patch);
    const double calibration =
        graph->controls && !raw ? atomic_load(&tr_control_of_calibration(graph->controls)->number)
                                : 1.0;

    for (size_t k = 0; k < graph->count; ++k) {
        stage(graph, graph->order[k], at_once);
    }

    const tr_level *const wet = level_of(graph, graph->count - 1);
    const double gain =
        wet->scale * (raw ? 1.0 : tr_level_make_up(calibration * tr_level_gain(wet)));

    tr_glide_aim(&graph->make_up, raw ? 1.0 : gain * calibration, at_once);
    tr_glide_aim(&graph->calibration, calibration, at_once);
    graph->mix = (tr_mix){
        .wet = tr_db_to_gain(preset[TR_PRESET_LEVEL].number) * sin(M_PI_2 * mix),
        .dry = sin(M_PI_2 * (1.0 - mix)),
        .direct = gain * wet->direct,
    };
    if (graph->count > 0 && graph->nodes[graph->count - 1].is_inline) {
        graph->mix = (tr_mix){.dry = 1.0}; /* there is nothing wet to mix */
    }
    tr_glide_aim(&graph->rumble.direct, graph->listens ? 0.0 : graph->mix.direct, at_once);
}

static tr_status add_node(tr_graph *graph, const tr_build *build, tr_error *error)
{
    const tr_patch_node *const source = &build->patch->nodes[graph->count];
    const tr_node_spec spec = tr_build_spec(build, graph->count);
    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, build->rate_hz);
    graph_node *const node = &graph->nodes[graph->count];
    const tr_node_traits traits = tr_node_describe(spec);

    /* A pulse measures the wet nodes alone, if there are any. */
    const bool skips_line =
        build->probed && !tr_patch_is_inline(build->patch, build->patch->node_count - 1);

    graph->gap_frames =
        tr_max_size(graph->gap_frames,
                    tr_frames(traits.gap_s > 0.0 ? traits.gap_s : traits.memory_s, build->rate_hz));
    node->type = source->type;
    node->can_lag = traits.can_lag;
    node->is_inline = tr_patch_is_inline(build->patch, graph->count);
    graph->listens |= node->type->listen && !node->is_inline;
    graph->dry =
        build->patch->dry == TR_SOURCE(graph->count) && !skips_line ? graph->count : graph->dry;
    for (size_t i = 0; i <= TR_MAX_NODES; ++i) {
        node->sends[i] = zero;
        if (source->sources & TR_SOURCE(i)) {
            node->sources[node->source_count++] =
                skips_line && tr_patch_is_inline(build->patch, i) ? TR_MAX_NODES : i;
        }
    }
    node->own = node->divisor = node->through = zero;
    node->out[0] = node->block.samples[0];
    node->out[1] = node->block.samples[1];

    TR_TRY(tr_build_go_on(build, error));
    TR_TRY(node->type->create(&spec, &node->state, error));
    tune(graph, graph->count++, true);
    return TR_OK;
}

/* Where a plug-in can be late, paths that meet wait for the latest. */
static bool add_aligners(tr_graph *graph)
{
    size_t first[TR_MAX_NODES + 1] = {1};
    bool can_lag = false;

    for (size_t i = 0; i < graph->count; ++i) {
        const graph_node *const node = &graph->nodes[i];

        can_lag |= node->can_lag;
        first[i + 1] =
            first[i] + (node->can_lag || node->source_count > 1 ? node->source_count + 1 : 0);
    }
    graph->aligner_count = can_lag ? first[graph->count] : 0;
    graph->aligners = can_lag ? tr_resident_new(graph->aligner_count * sizeof(tr_aligner)) : NULL;
    for (size_t i = 0; graph->aligners && i < graph->count; ++i) {
        graph->nodes[i].aligners = first[i + 1] > first[i] ? &graph->aligners[first[i]] : NULL;
    }
    return !can_lag || graph->aligners;
}

tr_status tr_graph_new(const tr_build *build, tr_controls *controls, tr_graph **graph,
                       tr_error *error)
{
    const tr_patch *const patch = build->patch;
    tr_graph *const made =
        tr_resident_new(sizeof(tr_graph) + patch->node_count * sizeof(graph_node));

    *graph = NULL;
    if (!made || !(made->patch = tr_patch_copy(patch))) {
        free(made);
        return tr_fail_memory(error);
    }
    made->rate_hz = build->rate_hz;
    made->controls = tr_controls_share(controls);
    made->gap_frames = tr_frames(CALIBRATION_GLIDE_S, build->rate_hz);
    made->input = tr_level_of_input(build->rate_hz);
    made->make_up = tr_glide_at(1.0F, TR_GLIDE_S, build->rate_hz);
    made->calibration = tr_glide_at(1.0F, CALIBRATION_GLIDE_S, build->rate_hz);
    made->dry = TR_MAX_NODES;
    made->change[0] = made->sum.samples[0];
    made->change[1] = made->sum.samples[1];
    made->cuts_rumble = tr_patch_cuts_rumble(patch);
    tr_rumble_init(&made->rumble, build->rate_hz);
    tr_patch_order(patch, made->order);

    while (made->count < patch->node_count) {
        const tr_status status = add_node(made, build, error);

        if (status != TR_OK) {
            tr_error_prefix(error, "node '%s'", patch->nodes[made->count].name);
            tr_graph_free(made);
            return status;
        }
    }
    if (!add_aligners(made)) {
        tr_graph_free(made);
        return tr_fail_memory(error);
    }
    set_gains(made, true);
    *graph = made;
    return TR_OK;
}

void tr_graph_free(tr_graph *graph)
{
    if (!graph) {
        return;
    }
    for (size_t i = 0; i < graph->patch->node_count; ++i) {
        if (graph->nodes[i].state) {
            graph->nodes[i].type->destroy(graph->nodes[i].state);
        }
    }
    tr_patch_free(graph->patch);
    tr_controls_free(graph->controls);
    free(graph->aligners);
    free(graph);
}

tr_status tr_graph_prepare(const tr_graph *graph, tr_build *build, tr_error *error)
{
    for (size_t i = 0; i < graph->count; ++i) {
        TR_TRY(tr_build_prepare(build, i, graph->nodes[i].state, error));
    }
    return TR_OK;
}

void tr_graph_collect(const tr_graph *graph)
{
    for (size_t i = 0; i < graph->count; ++i) {
        if (graph->nodes[i].type->collect) {
            graph->nodes[i].type->collect(graph->nodes[i].state);
        }
    }
}

bool tr_graph_set(const tr_graph *graph, tr_param_id id, double value)
{
    if ((id.node >= graph->count && id.node != TR_PRESET) ||
        id.index >= tr_patch_param_count(graph->patch, id.node) ||
        tr_patch_param(graph->patch, id)->change == TR_CHANGE_REBUILD) {
        return false;
    }
    tr_controls_set(graph->controls, tr_control_at(graph->controls, id),
                    tr_param_fit(tr_patch_param(graph->patch, id), value));
    return true;
}

/* Returns the kinds of the node's values that changed. */
static unsigned read_controls(const tr_graph *graph, size_t node)
{
    tr_patch *const patch = graph->patch;
    unsigned changes = 0;

    for (tr_param_id id = {node, 0}; id.index < tr_patch_param_count(patch, node); ++id.index) {
        changes |=
            tr_patch_turn(patch, id, atomic_load(&tr_control_at(graph->controls, id)->number));
    }
    return changes;
}

static void catch_up(tr_graph *graph)
{
    for (size_t i = 0; graph->slept_frames > 0 && i < graph->count; ++i) {
        if (graph->nodes[i].type->skip) {
            graph->nodes[i].type->skip(graph->nodes[i].state, graph->slept_frames);
        }
    }
    graph->slept_frames = 0;
}

const tr_mix *tr_graph_follow(tr_graph *graph)
{
    tr_controls *const controls = graph->controls;

    if (controls && controls->version != graph->version) {
        const bool asleep = graph->awake_frames == 0;
        const bool new_times = read_controls(graph, TR_PRESET) & TR_CHANGES(TR_CHANGE_PREPARE);

        graph->version = controls->version;
        graph->awake_frames = asleep ? 0 : graph->gap_frames;
        catch_up(graph);
        for (size_t i = 0; i < graph->count; ++i) {
            if (read_controls(graph, i) || new_times) {
                tune(graph, i, asleep);
            }
        }
        set_gains(graph, asleep);
    }
    return &graph->mix;
}

void tr_graph_inherit(const tr_graph *graph, const tr_graph *before)
{
    for (size_t i = 0; i < graph->count && i < before->count; ++i) {
        if (graph->nodes[i].type == before->nodes[i].type && graph->nodes[i].type->inherit) {
            graph->nodes[i].type->inherit(graph->nodes[i].state, before->nodes[i].state);
        }
    }
}

void tr_graph_release(tr_graph *graph)
{
    for (tr_param_id id = TR_FIRST_PARAM; tr_patch_next_param(graph->patch, &id);) {
        if (tr_patch_param(graph->patch, id)->change == TR_CHANGE_HOLD &&
            tr_patch_turn(graph->patch, id, 0.0)) {
            tune(graph, id.node, false);
        }
    }
}

bool tr_graph_clear_step(tr_graph *graph)
{
    if (graph->cleared < graph->count) {
        graph_node *const node = &graph->nodes[graph->cleared];

        if (node->type->clear(node->state)) {
            tune(graph, graph->cleared++, true);
        }
        return false;
    }
    for (size_t i = 0; i < graph->aligner_count; ++i) {
        memset(graph->aligners[i].ring, 0, sizeof graph->aligners[i].ring);
    }
    set_gains(graph, true);
    graph->cleared = graph->awake_frames = graph->slept_frames = 0;
    tr_rumble_clear(&graph->rumble);
    return true;
}

double tr_graph_stated_gain(const tr_graph *graph)
{
    return tr_level_gain(level_of(graph, graph->count - 1));
}

bool tr_graph_is_empty(const tr_graph *graph)
{
    return graph->count == 0;
}

static size_t lag_of(const tr_graph *graph, size_t source)
{
    return source < graph->count ? graph->nodes[source].lag_frames : 0;
}

/* A single source at a gain of 1 is read where it is. Others are added up in `sum`. */
static const float *const *gather(const tr_graph *graph, graph_node *node,
                                  const float *const in[TR_SIDES], const float *const dry[TR_SIDES],
                                  float *const sum[TR_SIDES], size_t frames)
{
    node->lag_frames = 0;
    for (size_t i = 0; graph->aligners && i < node->source_count; ++i) {
        node->lag_frames = tr_max_size(node->lag_frames, lag_of(graph, node->sources[i]));
    }
    for (size_t i = 0; i < node->source_count; ++i) {
        const size_t index = node->sources[i];
        const float *const *const own =
            index < graph->count ? tr_read_only(graph->nodes[index].out) : in;
        const float *const *const source = tr_align(
            node->aligners && node->source_count > 1 ? &node->aligners[i] : NULL,
            node->lag_frames - lag_of(graph, index), index == graph->dry ? dry : own, frames);

        if (node->source_count == 1 && tr_gain_rests_at(&node->sends[i], 1.0F)) {
            return source;
        }
        (i == 0 ? tr_gain_apply : tr_gain_add)(&node->sends[i], source, sum, frames);
    }
    return tr_read_only(sum);
}

/* Runs those in line, or the others. Returns their peak, if it `meters`. */
static float run_nodes(tr_graph *graph, bool in_line, const float *const in[TR_SIDES],
                       const float *const dry[TR_SIDES], bool meters, size_t frames)
{
    float *const *const sum = TR_SIDES_OF(graph->sum);
    float peak = 0.0F;

    for (size_t k = 0; k < graph->count; ++k) {
        graph_node *const node = &graph->nodes[graph->order[k]];

        if (node->is_inline != in_line) {
            continue;
        }

        const float *const *const source = gather(graph, node, in, dry, sum, frames);

        if (node->type->listen) {
            node->type->listen(node->state, dry, frames);
        }

        /* A bypassed node keeps running, so that it holds nothing stale when it comes back. */
        node->type->run(node->state, source, node->out, frames);
        peak = meters ? fmaxf(peak, tr_stereo_peak(tr_read_only(node->out), frames)) : peak;
        tr_gain_divide(&node->own, &node->divisor, node->out, frames);

        /* It keeps its latency in bypass, so that nothing jumps. */
        const size_t latency = node->can_lag ? node->type->latency(node->state) : 0;
        const float *const *const passed = tr_align(
            node->can_lag ? &node->aligners[node->source_count] : NULL, latency, source, frames);

        node->lag_frames += latency;
        if (!tr_gain_rests_at(&node->through, 0.0F)) {
            tr_gain_add(&node->through, passed, node->out, frames);
        }
    }
    return peak;
}

const float *const *tr_graph_run(tr_graph *graph, const float *const in[TR_SIDES], size_t frames)
{
    const bool fed = in[0][0] != 0.0F || tr_stereo_peak(in, frames) != 0.0F;
    const bool has_line = graph->dry < graph->count;

    if (graph->count == 0) {
        return in;
    }
    if (!fed && graph->awake_frames == 0) {
        graph->slept_frames += frames;
        return NULL;
    }
    catch_up(graph);

    const float line_peak = has_line ? run_nodes(graph, true, in, in, !fed, frames) : 0.0F;
    const float *const *const line = has_line ? tr_read_only(graph->nodes[graph->dry].out) : in;
    const float *const *const dry =
        graph->cuts_rumble ? tr_rumble_cut(&graph->rumble, line, frames) : line;
    const float peak = fmaxf(line_peak, run_nodes(graph, false, in, dry, !fed, frames));
    float *const *const wet = graph->nodes[graph->count - 1].out;
    const size_t wet_lag = lag_of(graph, graph->count - 1);
    const float *const *const heard = tr_align(
        graph->aligners, wet_lag - tr_min_size(wet_lag, lag_of(graph, graph->dry)), line, frames);

    for (size_t side = 0; heard != in && side < TR_SIDES; ++side) {
        for (size_t i = 0; i < frames; ++i) {
            graph->sum.samples[side][i] = heard[side][i] - in[side][i];
        }
    }
    graph->loudest = fed ? 0.0F : fmaxf(graph->loudest, peak);
    graph->awake_frames = fed || peak > QUIET * graph->loudest
                              ? graph->gap_frames
                              : graph->awake_frames - tr_min_size(frames, graph->awake_frames);
    tr_gain_divide(&graph->make_up, &graph->calibration, wet, frames);
    if (graph->cuts_rumble) {
        tr_rumble_restore(&graph->rumble, line, wet, frames);
    }
    return tr_read_only(wet);
}

const float *const *tr_graph_inline_change(const tr_graph *graph)
{
    return graph->dry < graph->count || graph->aligners ? graph->change : NULL;
}
