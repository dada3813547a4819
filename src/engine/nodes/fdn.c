#include "dsp/effects/fdn.h"
#include "engine/nodes/nodes.h"
#include "engine/nodes/params.h"

#include <stdlib.h>

/* Found by search: its shortest decays lie near their RT and EDT on both sides. */
#define USUAL_SEED 5375.0

enum {
    PREDELAY,
    SIZE,
    LOW_RATIO,
    LOW_HZ,
    HIGH_RATIO,
    HIGH_HZ,
    MODULATION,
    SPEED,
    WIDTH,
    FREEZE,
    SEED,
    PARAM_COUNT
};

static const tr_param PARAMS[PARAM_COUNT] = {
    [PREDELAY] = TR_PREDELAY_PARAM(0.0),
    [SIZE] = TR_SIZE_PARAM(0.15, 3.0),
    [LOW_RATIO] = TR_NUMBER_PARAM("low_ratio", NONE, 0.5, 3.0, 1.0, LOG, GLIDE,
                                  "decay time of the bass, as a multiple of RT"),
    [LOW_HZ] = TR_NUMBER_PARAM("low_hz", HZ, 50.0, 400.0, 200.0, LOG, GLIDE, "where the bass ends"),
    [HIGH_RATIO] = TR_NUMBER_PARAM("high_ratio", NONE, 0.1, 1.0, 0.5, LOG, GLIDE,
                                   "decay time at high_hz, as a multiple of RT"),
    [HIGH_HZ] = TR_NUMBER_PARAM("high_hz", HZ, 2000.0, 16000.0, 6000.0, LOG, GLIDE,
                                "where high_ratio holds; above it the decay is faster still"),
    [MODULATION] = TR_NUMBER_PARAM("modulation", FRACTION, 0.0, 1.0, 0.4, LINEAR, GLIDE,
                                   "movement in the tail"),
    [SPEED] = TR_MODULATION_RATE_PARAM(0.7),
    [WIDTH] = TR_WIDTH_PARAM,
    [FREEZE] = TR_FREEZE_PARAM,
    [SEED] = TR_NUMBER_PARAM("seed", COUNT, 0.0, 9999.0, USUAL_SEED, LINEAR, REBUILD,
                             "another seed is another room of the same kind"),
};

/* At size 1. In less time than this, the build-up is most of the sound. */
static const double LEAST_RT_S = 0.1;

/* As a multiple of RT. */
static const double LEAST_EDT = 0.4;

/* All that the network is made from. */
typedef struct {
    double numbers[PARAM_COUNT];
    tr_decay_times decay;
} request;

typedef struct {
    request asked;
    tr_fdn *fdn;
} fdn_node;

static tr_fdn_layout read_spec(const tr_node_spec *spec, request *asked)
{
    tr_copy_numbers(spec, asked->numbers, PARAM_COUNT);
    asked->decay = spec->decay;
    return tr_fdn_layout_for(asked->numbers[SIZE], (uint64_t)asked->numbers[SEED], spec->rate_hz);
}

static double least_rt_s(const request *asked)
{
    return LEAST_RT_S * fmax(1.0, asked->numbers[SIZE]);
}

static tr_fdn_settings settings_of(const request *asked)
{
    const double *const numbers = asked->numbers;
    const double rt_s = fmax(tr_rt_or(asked->decay, TR_USUAL_RT_S), least_rt_s(asked));
    const double edt_s = asked->decay.edt_s;

    return (tr_fdn_settings){
        .rt_s = rt_s,
        .edt_s = isnan(edt_s) ? edt_s : fmax(edt_s, LEAST_EDT * rt_s),
        .low_ratio = numbers[LOW_RATIO],
        .low_hz = numbers[LOW_HZ],
        .high_ratio = numbers[HIGH_RATIO],
        .high_hz = numbers[HIGH_HZ],
        .modulation = numbers[MODULATION],
        .modulation_hz = numbers[SPEED],
        .predelay_ms = numbers[PREDELAY],
        .width = numbers[WIDTH],
        .frozen = numbers[FREEZE] != 0.0,
    };
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    request asked;
    const tr_fdn_layout layout = read_spec(spec, &asked);
    const tr_fdn_settings settings = settings_of(&asked);
    const double rt_s = settings.rt_s;
    const double lag_s = layout.lag_s;

    tr_traits_follow_rt(traits, TR_USUAL_RT_S, least_rt_s(&asked));
    traits->own.edt_s = tr_envelope_edt_s(tr_envelope_for(rt_s, (double)NAN, lag_s));
    traits->least.edt_s = tr_envelope_edt_s(tr_envelope_for(rt_s, LEAST_EDT * rt_s, lag_s));
    traits->most.edt_s = tr_envelope_edt_s(tr_envelope_for(rt_s, HUGE_VAL, lag_s));
    traits->ring_s =
        tr_fdn_ring_s(&layout, &settings, tr_envelope_for(rt_s, settings.edt_s, lag_s).late_rt_s);
    traits->delay_s = settings.predelay_ms / 1000.0 + TR_SPAN / spec->rate_hz;
    traits->memory_s = TR_MAX_PREDELAY_MS / 1000.0;
    for (tr_fdn_stage stage = 0; stage < TR_FDN_STAGES; ++stage) {
        traits->delay_s += tr_fdn_total_s(&layout, stage) / TR_FDN_LINES;
        traits->memory_s += tr_fdn_total_s(&layout, stage);
    }
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    fdn_node *const reverb = malloc(sizeof *reverb);

    if (!reverb) {
        return tr_fail_memory(error);
    }

    const tr_fdn_layout layout = read_spec(spec, &reverb->asked);
    const tr_fdn_settings settings = settings_of(&reverb->asked);

    reverb->fdn = tr_fdn_new(&layout, &settings);
    if (!reverb->fdn) {
        free(reverb);
        return tr_fail_memory(error);
    }
    *node = reverb;
    return TR_OK;
}

static void destroy(void *node)
{
    fdn_node *const reverb = node;

    tr_fdn_free(reverb->fdn);
    free(reverb);
}

static void retune(fdn_node *reverb)
{
    const tr_fdn_settings settings = settings_of(&reverb->asked);

    tr_fdn_set(reverb->fdn, &settings);
}

static void set(void *node, size_t param, double value)
{
    ((fdn_node *)node)->asked.numbers[param] = value;
    retune(node);
}

static void set_decay(void *node, tr_decay_times decay)
{
    ((fdn_node *)node)->asked.decay = decay;
    retune(node);
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tr_fdn_run(((fdn_node *)node)->fdn, in, out, frames);
}

const tr_node_type tr_fdn_node = {
    .name = "fdn",
    .summary = "a smooth room or hall: a feedback delay network",
    .params = PARAMS,
    .param_count = PARAM_COUNT,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .set = set,
    .set_decay = set_decay,
    .run = run,
};
