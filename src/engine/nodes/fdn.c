#include "dsp/effects/fdn.h"
#include "engine/nodes/params.h"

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
};

static const tr_param PARAMS[] = {
    [PREDELAY] = TR_PREDELAY_PARAM(0.0),
    [SIZE] = TR_SIZE_PARAM(0.15, 3.0),
    [LOW_RATIO] = TR_NUMBER_PARAM("low_ratio", NONE, 0.5, 3.0, 1.0, LOG, GLIDE,
                                  "decay time of the bass, as a multiple of RT"),
    [LOW_HZ] = TR_NUMBER_PARAM("low_hz", HZ, 50.0, 400.0, 200.0, LOG, GLIDE, "where the bass ends"),
    [HIGH_RATIO] = TR_NUMBER_PARAM("high_ratio", NONE, 0.1, 1.0, 0.5, LOG, GLIDE,
                                   "decay time at high_hz, as a multiple of RT"),
    [HIGH_HZ] = TR_NUMBER_PARAM("high_hz", HZ, 2000.0, 16000.0, 6000.0, LOG, GLIDE,
                                "where high_ratio holds; above it the decay is faster still"),
    [MODULATION] = TR_MODULATION_PARAM(0.4),
    [SPEED] = TR_MODULATION_RATE_PARAM(0.7),
    [WIDTH] = TR_WIDTH_PARAM,
    [FREEZE] = TR_FREEZE_PARAM,
    [SEED] = TR_NUMBER_PARAM("seed", COUNT, 0.0, 9999.0, USUAL_SEED, LINEAR, REBUILD,
                             "another seed is another room of the same kind"),
};

/* At size 1. In less time than this, the build-up is most of the sound. */
static const double LEAST_RT_S = 0.1;

/* As multiples of RT. The envelope itself sets the upper limit, which lies near this. */
static const double LEAST_EDT = 0.4;
static const double MOST_EDT = 1.2;

static tr_fdn_layout layout_of(const tr_node_spec *spec)
{
    return tr_fdn_layout_for(spec->values[SIZE].number, (uint64_t)spec->values[SEED].number,
                             spec->rate_hz);
}

static double least_rt_s(const tr_node_spec *spec)
{
    return LEAST_RT_S * fmax(1.0, spec->values[SIZE].number);
}

static tr_fdn_settings settings_of(const tr_node_spec *spec)
{
    const tr_value *const values = spec->values;
    const double rt_s = fmax(tr_rt_or(spec->decay, TR_USUAL_RT_S), least_rt_s(spec));
    const double edt_s = spec->decay.edt_s;

    return (tr_fdn_settings){
        .rt_s = rt_s,
        .edt_s = isnan(edt_s) ? edt_s : fmax(edt_s, LEAST_EDT * rt_s),
        .low_ratio = values[LOW_RATIO].number,
        .low_hz = values[LOW_HZ].number,
        .high_ratio = values[HIGH_RATIO].number,
        .high_hz = values[HIGH_HZ].number,
        .modulation = values[MODULATION].number,
        .modulation_hz = values[SPEED].number,
        .predelay_ms = values[PREDELAY].number,
        .width = values[WIDTH].number,
        .frozen = values[FREEZE].number != 0.0,
    };
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    const tr_fdn_layout layout = layout_of(spec);
    const tr_fdn_settings settings = settings_of(spec);
    const double rt_s = settings.rt_s;
    const double lag_s = layout.lag_s;

    tr_traits_follow_rt(traits, TR_USUAL_RT_S, least_rt_s(spec));
    traits->own.edt_s = tr_fdn_envelope_edt_s(tr_fdn_envelope_for(rt_s, (double)NAN, lag_s));
    traits->least.edt_s = tr_fdn_envelope_edt_s(tr_fdn_envelope_for(rt_s, LEAST_EDT * rt_s, lag_s));
    traits->most.edt_s = tr_fdn_envelope_edt_s(tr_fdn_envelope_for(rt_s, HUGE_VAL, lag_s));
    traits->ring_s = tr_fdn_ring_s(&layout, &settings,
                                   tr_fdn_envelope_for(rt_s, settings.edt_s, lag_s).late_rt_s);
    traits->delay_s = settings.predelay_ms / 1000.0 + TR_SPAN / spec->rate_hz;
    traits->frame_ns = 100.0;
    traits->memory_s = TR_MAX_PREDELAY_MS / 1000.0;
    for (tr_fdn_stage stage = 0; stage < TR_FDN_STAGES; ++stage) {
        traits->delay_s += tr_fdn_total_s(&layout, stage) / TR_FDN_LINES;
        traits->memory_s += tr_fdn_total_s(&layout, stage);
    }
    traits->gap_s =
        TR_MAX_PREDELAY_MS / 1000.0 + 2.0 * (traits->delay_s - settings.predelay_ms / 1000.0);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const tr_fdn_layout layout = layout_of(spec);
    const tr_fdn_settings settings = settings_of(spec);

    *node = tr_fdn_new(&layout, &settings);
    return *node ? TR_OK : tr_fail_memory(error);
}

/*
 * After a leap to a longer EDT, the fast tank empties before the slow one has filled. Undoing a
 * part of the change at the output, where it acts at once, halves that dip and its reverse.
 */
static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    const tr_fdn_settings settings = settings_of(spec);
    const double edt_ratio =
        isnan(settings.edt_s) ? 1.0 : fmin(settings.edt_s / settings.rt_s, MOST_EDT);
    const double at_output = pow(edt_ratio, -0.3);

    tr_fdn_set(node, &settings, at_once);
    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        gain->stored[band] = tr_fdn_power(node)[band] / at_output;
        gain->output[band] = at_output;
    }
}

const tr_node_type tr_fdn_node = {
    .name = "fdn",
    .summary = "a smooth room or hall: a feedback delay network",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .has_loops = true,
    .describe = describe,
    .create = create,
    .destroy = tr_arena_release,
    .tune = tune,
    .clear = tr_fdn_clear,
    .skip = tr_fdn_skip,
    .run = tr_fdn_run,
};
