#include "dsp/effects/spring.h"
#include "engine/nodes/params.h"

enum {
    TENSION,
    SPRINGS,
    DAMPING,
    MODULATION,
    PREDELAY,
    WIDTH,
};

static const tr_param PARAMS[] = {
    [TENSION] = TR_NUMBER_PARAM("tension", FRACTION, 0.0, 1.0, 0.5, LINEAR, REBUILD,
                                "slack springs drip; tight ones echo sooner and chirp less"),
    [SPRINGS] = TR_NUMBER_PARAM("springs", COUNT, 1.0, TR_SPRINGS, 3.0, LINEAR, REBUILD,
                                "how many, each of another length"),
    [DAMPING] = TR_DAMPING_PARAM(4500.0),
    [MODULATION] = TR_MODULATION_PARAM(0.4),
    [PREDELAY] = TR_PREDELAY_PARAM(0.0),
    [WIDTH] = TR_WIDTH_PARAM,
};

/* In less time than this, a slack spring has only a few echoes. */
static const double LEAST_RT_S = 0.4;

static tr_spring_layout layout_of(const tr_node_spec *spec)
{
    return tr_spring_layout_for((size_t)spec->values[SPRINGS].number, spec->values[TENSION].number,
                                spec->rate_hz);
}

static tr_spring_settings settings_of(const tr_node_spec *spec)
{
    const tr_value *const values = spec->values;

    return (tr_spring_settings){
        .rt_s = fmax(tr_rt_or(spec->decay, TR_USUAL_RT_S), LEAST_RT_S),
        .damping_hz = values[DAMPING].number,
        .modulation = values[MODULATION].number,
        .predelay_ms = values[PREDELAY].number,
        .width = values[WIDTH].number,
    };
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    const tr_spring_layout layout = layout_of(spec);
    const tr_spring_settings settings = settings_of(spec);

    tr_traits_follow_rt(traits, TR_USUAL_RT_S, LEAST_RT_S);
    traits->delay_s =
        settings.predelay_ms / 1000.0 + TR_SPAN / spec->rate_hz + tr_spring_delay_s(&layout);
    traits->ring_s = tr_spring_ring_s(&layout, &settings);
    traits->frame_ns = 30.0 + 1.5 * (double)layout.stages / (double)layout.decimation;
    traits->memory_s = TR_MAX_PREDELAY_MS / 1000.0 + 2.0 * tr_spring_delay_s(&layout);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const tr_spring_layout layout = layout_of(spec);
    const tr_spring_settings settings = settings_of(spec);

    *node = tr_spring_new(&layout, &settings);
    return *node ? TR_OK : tr_fail_memory(error);
}

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    const tr_spring_settings settings = settings_of(spec);

    tr_spring_set(node, &settings, at_once);
    tr_spring_power(tr_spring_layout_of(node), &settings, gain->stored);
}

const tr_node_type tr_spring_node = {
    .name = "spring",
    .summary = "an amplifier's spring tank, whose echoes chirp",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .has_loops = true,
    .describe = describe,
    .create = create,
    .destroy = tr_arena_release,
    .tune = tune,
    .clear = tr_spring_clear,
    .skip = tr_spring_skip,
    .run = tr_shell_run,
};
