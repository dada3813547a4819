#include "engine/tasks.h"

#include "acoustics/decay/analysis.h"
#include "engine/convolver_node.h"
#include "engine/ir.h"
#include "engine/outline.h"

#include <math.h>

static tr_status build(tr_task *task)
{
    TR_TRY(tr_shaper_prepare(task->shaper, task->patch, &task->responses, &task->error));

    task->probe.level = 1.0;
    if (task->wants_response || !tr_patch_is_raw(task->patch)) {
        TR_TRY(tr_probe_patch(task->patch, &task->responses, task->rate_hz, &task->probe,
                              &task->error));
    }
    return tr_graph_new(task->patch, &task->responses, task->rate_hz, task->block_frames,
                        &task->graph, &task->error);
}

static tr_status reshape(tr_task *task)
{
    TR_TRY(tr_shaper_prepare(task->shaper, task->patch, &task->responses, &task->error));

    for (size_t i = 0; i < task->patch->node_count; ++i) {
        if (task->responses.audio[i]) {
            TR_TRY(tr_kernel_new(tr_graph_convolver(task->playing, i), task->responses.audio[i],
                                 &task->kernels[i], &task->error));
        }
    }
    return TR_OK;
}

/* As the knobs of a network are defined: the mean of the 500 Hz and 1 kHz octaves. */
static tr_decay_times middle_octaves(const tr_audio *response)
{
    tr_channel_analysis together;
    tr_decay_times times = {0.0, 0.0};

    if (tr_analyze_together(response, &together, NULL) != TR_OK) {
        return (tr_decay_times){(double)NAN, (double)NAN};
    }
    for (size_t i = 0; i < together.bands; ++i) {
        const tr_band_figures *const band = &together.band[i];

        if (band->nominal_hz == 500 || band->nominal_hz == 1000) {
            times.rt_s += tr_reverberation_time(band)->value / 2.0;
            times.edt_s += band->figure[TR_FIGURE_EDT].value / 2.0;
        }
    }
    return times;
}

static tr_decay_times measure(const tr_task *task)
{
    if (task->responses.reshaped) {
        return task->responses.reached;
    }
    for (size_t i = 0; i < task->patch->node_count; ++i) {
        const tr_patch_node *const node = &task->patch->nodes[i];

        if (tr_convolver_node_reshapes(node->ir, node->values)) {
            return (tr_decay_times){node->ir->offer.own.rt_s, node->ir->offer.own.edt_s};
        }
    }
    return isnan(tr_patch_times(task->patch).own.rt_s) ? (tr_decay_times){(double)NAN, (double)NAN}
                                                       : middle_octaves(task->probe.response);
}

void tr_task_run(void *context)
{
    tr_task *const task = context;

    switch (task->kind) {
    case TR_TASK_BUILD:
        task->error.status = build(task);
        break;
    case TR_TASK_RESHAPE:
        task->error.status = reshape(task);
        break;
    case TR_TASK_WARM_UP:
        tr_shaper_warm_up(task->shaper, task->patch);
        break;
    case TR_TASK_PROBE:
        task->error.status = tr_probe_patch(task->patch, &task->responses, task->rate_hz,
                                            &task->probe, &task->error);
        break;
    case TR_TASK_MEASURE:
        task->measured = measure(task);
        break;
    }
}

void tr_task_clear(tr_task *task)
{
    for (size_t i = 0; i < TR_MAX_NODES; ++i) {
        tr_kernel_free(task->kernels[i]);
    }
    tr_audio_free(task->probe.response);
    tr_graph_free(task->graph);
    tr_responses_replace(&task->responses, NULL);
    tr_patch_free(task->patch);
    *task = (tr_task){0};
}
