#include "dsp/effects/plate.h"
#include "engine/nodes/nodes.h"
#include "engine/nodes/params.h"

#include <stdlib.h>

enum {
    PREDELAY,
    SIZE,
    DAMPING,
    DEPTH,
    SPEED,
    WIDTH,
    FREEZE,
    PARAM_COUNT
};

static const tr_param PARAMS[PARAM_COUNT] = {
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

typedef struct {
    double numbers[PARAM_COUNT];
    tr_decay_times decay;
    tr_plate *plate;
} plate_node;

static tr_plate_settings settings_of(const double numbers[PARAM_COUNT], tr_decay_times decay)
{
    return (tr_plate_settings){
        .rt_s = fmax(tr_rt_or(decay, TR_USUAL_RT_S), LEAST_RT_S * numbers[SIZE]),
        .damping_hz = numbers[DAMPING],
        .modulation_ms = numbers[DEPTH],
        .modulation_hz = numbers[SPEED],
        .predelay_ms = numbers[PREDELAY],
        .width = numbers[WIDTH],
        .frozen = numbers[FREEZE] != 0.0,
    };
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    double numbers[PARAM_COUNT];

    tr_copy_numbers(spec, numbers, PARAM_COUNT);

    const tr_plate_settings settings = settings_of(numbers, spec->decay);
    const double half_trip_s = tr_plate_trip_s(numbers[SIZE]) / 2.0;

    tr_traits_follow_rt(traits, TR_USUAL_RT_S, LEAST_RT_S * numbers[SIZE]);
    traits->delay_s = settings.predelay_ms / 1000.0 + half_trip_s;
    traits->ring_s = tr_plate_ring_s(numbers[SIZE], &settings, spec->rate_hz);
    traits->memory_s = TR_MAX_PREDELAY_MS / 1000.0 + half_trip_s;
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    plate_node *const reverb = malloc(sizeof *reverb);

    if (!reverb) {
        return tr_fail_memory(error);
    }
    tr_copy_numbers(spec, reverb->numbers, PARAM_COUNT);
    reverb->decay = spec->decay;

    const tr_plate_settings settings = settings_of(reverb->numbers, reverb->decay);

    reverb->plate = tr_plate_new(reverb->numbers[SIZE], &settings, spec->rate_hz);
    if (!reverb->plate) {
        free(reverb);
        return tr_fail_memory(error);
    }
    *node = reverb;
    return TR_OK;
}

static void destroy(void *node)
{
    plate_node *const reverb = node;

    tr_plate_free(reverb->plate);
    free(reverb);
}

static void retune(plate_node *reverb)
{
    const tr_plate_settings settings = settings_of(reverb->numbers, reverb->decay);

    tr_plate_set(reverb->plate, &settings);
}

static void set(void *node, size_t param, double value)
{
    ((plate_node *)node)->numbers[param] = value;
    retune(node);
}

static void set_decay(void *node, tr_decay_times decay)
{
    ((plate_node *)node)->decay = decay;
    retune(node);
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tr_plate_run(((plate_node *)node)->plate, in, out, frames);
}

const tr_node_type tr_plate_node = {
    .name = "plate",
    .summary = "a bright plate: Dattorro's figure-of-eight tank",
    .params = PARAMS,
    .param_count = PARAM_COUNT,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .set = set,
    .set_decay = set_decay,
    .run = run,
};
