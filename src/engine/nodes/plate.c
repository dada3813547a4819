#include "dsp/effects/plate.h"
#include "engine/nodes/params.h"

enum {
    PREDELAY,
    SIZE,
    DAMPING,
    DEPTH,
    SPEED,
    WIDTH,
    FREEZE,
};

static const tr_param PARAMS[] = {
    [PREDELAY] = TR_PREDELAY_PARAM(0.0),
    [SIZE] = TR_SIZE_PARAM(0.5, 2.0),
    [DAMPING] = TR_DAMPING_PARAM(6000.0),
    [DEPTH] = TR_MODULATION_DEPTH_PARAM(TR_PLATE_MOST_MODULATION_MS, 0.54),
    [SPEED] = TR_MODULATION_RATE_PARAM(1.0),
    [WIDTH] = TR_WIDTH_PARAM,
    [FREEZE] = TR_FREEZE_PARAM,
};

/* At size 1. The input's all-passes ring for nearly this long by themselves. */
static const double LEAST_RT_S = 0.35;

static tr_plate_settings settings_of(const tr_node_spec *spec)
{
    const tr_value *const values = spec->values;

    return (tr_plate_settings){
        .rt_s = fmax(tr_rt_or(spec->decay, TR_USUAL_RT_S), LEAST_RT_S * values[SIZE].number),
        .damping_hz = values[DAMPING].number,
        .modulation_ms = values[DEPTH].number,
        .modulation_hz = values[SPEED].number,
        .predelay_ms = values[PREDELAY].number,
        .width = values[WIDTH].number,
        .frozen = values[FREEZE].number != 0.0,
    };
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    const double size = spec->values[SIZE].number;
    const tr_plate_settings settings = settings_of(spec);
    const double half_trip_s = tr_plate_trip_s(size) / 2.0;

    tr_traits_follow_rt(traits, TR_USUAL_RT_S, LEAST_RT_S * size);
    traits->delay_s = settings.predelay_ms / 1000.0 + half_trip_s;
    traits->ring_s = tr_plate_ring_s(size, &settings, spec->rate_hz);
    traits->frame_ns = 50.0;
    traits->memory_s = TR_MAX_PREDELAY_MS / 1000.0 + half_trip_s;
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const tr_plate_settings settings = settings_of(spec);

    *node = tr_plate_new(spec->values[SIZE].number, &settings, spec->rate_hz);
    return *node ? TR_OK : tr_fail_memory(error);
}

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    const tr_plate_settings settings = settings_of(spec);

    tr_plate_set(node, &settings, at_once);
    memcpy(gain->stored, tr_plate_power(node), sizeof gain->stored);
}

const tr_node_type tr_plate_node = {
    .name = "plate",
    .summary = "a bright plate: Dattorro's figure-of-eight tank",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .has_loops = true,
    .describe = describe,
    .create = create,
    .destroy = tr_arena_release,
    .tune = tune,
    .clear = tr_plate_clear,
    .skip = tr_plate_skip,
    .run = tr_shell_run,
};
