#include "engine/convolver_node.h"

#include "base/maths.h"
#include "dsp/convolver/convolver.h"
#include "engine/ir.h"

static const double EDT_BELOW_RT = 0.25; /* the EDT on offer, besides the room's own ratio */
static const double EDT_ABOVE_RT = 2.0;

/* In the orders of tr_channel_layout and tr_partitioning. */
static const char *const LAYOUTS[] = {"auto", "stereo", "true-stereo", "bformat", "ambix", NULL};
static const char *const PARTITIONINGS[] = {"auto", "uniform", NULL};

enum {
    LAST_LAYOUT = TR_COUNT(LAYOUTS) - 2
};

static const tr_param PARAMS[TR_CONVOLVER_PARAMS] = {
    [TR_CONVOLVER_FILE] = {.key = "file",
                           .summary = "the response; 'simulated', or none, is the built-in room",
                           .kind = TR_PARAM_FILE},
    [TR_CONVOLVER_FILE_2] = {.key = "file_2",
                             .summary = "further channels, for a response in two or four files",
                             .kind = TR_PARAM_FILE},
    [TR_CONVOLVER_FILE_3] = {.key = "file_3",
                             .summary = "the third of four mono files: right to left",
                             .kind = TR_PARAM_FILE},
    [TR_CONVOLVER_FILE_4] = {.key = "file_4",
                             .summary = "the last of four mono files: right to right",
                             .kind = TR_PARAM_FILE},
    [TR_CONVOLVER_LAYOUT] = {.key = "layout",
                             .summary = "what the file's channels are",
                             .kind = TR_PARAM_CHOICE,
                             .range = {TR_UNIT_COUNT, 0, LAST_LAYOUT},
                             .choices = LAYOUTS},
    [TR_CONVOLVER_PREDELAY] = {.key = "predelay_ms",
                               .summary = "silence before the response",
                               .range = {TR_UNIT_MS, 0, 500},
                               .curve = TR_CURVE_SQUARE,
                               .change = TR_CHANGE_RESHAPE},
    [TR_CONVOLVER_DIRECT] = {.key = "direct",
                             .summary = "keep the response's direct sound",
                             .kind = TR_PARAM_SWITCH,
                             .range = {TR_UNIT_COUNT, 0, 1},
                             .initial = 1,
                             .change = TR_CHANGE_RESHAPE},
    [TR_CONVOLVER_LENGTH] = {.key = "length_ms",
                             .summary = "play only this much, faded out; 0 is all of it",
                             .range = {TR_UNIT_MS, 0, 1000.0 * TR_MAX_RESPONSE_S},
                             .curve = TR_CURVE_SQUARE},
    [TR_CONVOLVER_RESHAPE] = {.key = "reshape",
                              .summary = "follow the preset's RT and EDT",
                              .kind = TR_PARAM_SWITCH,
                              .range = {TR_UNIT_COUNT, 0, 1},
                              .initial = 1},
    [TR_CONVOLVER_PARTITIONING] = {.key = "partitioning",
                                   .summary = "stages of growing size, or a single one",
                                   .kind = TR_PARAM_CHOICE,
                                   .range = {TR_UNIT_COUNT, 0, TR_PARTITIONING_UNIFORM},
                                   .choices = PARTITIONINGS},
};

static tr_status check(const tr_value *values, size_t *culprit, tr_error *error)
{
    *culprit = TR_CONVOLVER_FILE;
    if (!values[TR_CONVOLVER_FILE].path &&
        (values[TR_CONVOLVER_FILE_2].path || values[TR_CONVOLVER_FILE_3].path ||
         values[TR_CONVOLVER_FILE_4].path)) {
        return tr_fail(error, TR_ERR_VALUE, "a response in several files starts with 'file'");
    }
    return TR_OK;
}

bool tr_convolver_node_reshapes(const tr_ir *room, const tr_value *values)
{
    return room && room->decays && values[TR_CONVOLVER_RESHAPE].number != 0.0;
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    if (spec->response) {
        traits->delay_s = (double)(spec->response->frames - 1) / spec->rate_hz;
    }
    if (!tr_convolver_node_reshapes(spec->ir, spec->values)) {
        return;
    }

    const tr_reshape_range *const offer = &spec->ir->offer;
    const double ratio = offer->own.edt_s / offer->own.rt_s;
    const double rt_s = isnan(spec->decay.rt_s)
                            ? offer->own.rt_s
                            : tr_clamp(spec->decay.rt_s, offer->min_rt_s, offer->max_rt_s);

    traits->own = (tr_decay_times){offer->own.rt_s, ratio * rt_s};
    traits->least = (tr_decay_times){
        offer->min_rt_s, rt_s * (ratio > 0.0 ? fmin(EDT_BELOW_RT, ratio / 2.0) : EDT_BELOW_RT)};
    traits->most = (tr_decay_times){offer->max_rt_s, rt_s * fmax(EDT_ABOVE_RT, ratio * 2.0)};
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const tr_convolver_spec wanted = {
        .block_frames = spec->block_frames,
        .partitioning = (tr_partitioning)spec->values[TR_CONVOLVER_PARTITIONING].number,
        .capacity_frames = spec->longest_response,
    };
    tr_convolver *convolver = NULL;

    TR_TRY(tr_convolver_new(&wanted, spec->response, &convolver, error));
    *node = convolver;
    return TR_OK;
}

static void destroy(void *node)
{
    tr_convolver_free(node);
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tr_convolver_run(node, in, out, frames);
}

const tr_node_type tr_convolver_node = {
    .name = "convolver",
    .summary = "plays an impulse response, with no added latency",
    .params = PARAMS,
    .param_count = TR_CONVOLVER_PARAMS,
    .check = check,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .run = run,
};
