#include "dsp/effects/shimmer.h"
#include "engine/nodes/params.h"

enum {
    AMOUNT,
    INTERVAL,
    SHIFT_CUT,
    PREDELAY,
    SIZE,
    HIGH_RATIO,
    MODULATION,
    WIDTH,
    FREEZE,
};

static const tr_param PARAMS[] = {
    [AMOUNT] = TR_NUMBER_PARAM("amount", FRACTION, 0.0, 1.0, 0.6, LINEAR, GLIDE,
                               "how much of the tail is shifted and goes round again"),
    [INTERVAL] = TR_NUMBER_PARAM("interval", COUNT, -12.0, 24.0, 12.0, LINEAR, GLIDE,
                                 "in semitones: 12 is an octave up, and 7 a fifth"),
    [SHIFT_CUT] = TR_NUMBER_PARAM("shift_cut_hz", HZ, 1000.0, 10000.0, 4500.0, LOG, GLIDE,
                                  "low-pass on what is shifted"),
    [PREDELAY] = TR_PREDELAY_PARAM(0.0),
    [SIZE] = TR_SIZE_PARAM(0.5, 3.0),
    [HIGH_RATIO] = TR_NUMBER_PARAM("high_ratio", NONE, 0.1, 1.0, 0.6, LOG, GLIDE,
                                   "decay time at 6 kHz, as a multiple of RT"),
    [MODULATION] = TR_MODULATION_PARAM(0.4),
    [WIDTH] = TR_WIDTH_PARAM,
    [FREEZE] = TR_FREEZE_PARAM,
};

/* Any less, and the tail is over before its shifted copy returns. */
static const double LEAST_RT_S = 1.0;

static tr_fdn_layout layout_of(const tr_node_spec *spec)
{
    return tr_fdn_layout_for(spec->values[SIZE].number, 1, spec->rate_hz);
}

static tr_shimmer_settings settings_of(const tr_node_spec *spec)
{
    const tr_value *const values = spec->values;
    const tr_fdn_settings network = {
        .rt_s = fmax(tr_rt_or(spec->decay, TR_USUAL_RT_S), LEAST_RT_S),
        .edt_s = (double)NAN,
        .low_ratio = 1.0,
        .low_hz = 200.0,
        .high_ratio = values[HIGH_RATIO].number,
        .high_hz = 6000.0,
        .modulation = values[MODULATION].number,
        .modulation_hz = 0.5,
        .predelay_ms = values[PREDELAY].number,
        .width = values[WIDTH].number,
        .frozen = values[FREEZE].number != 0.0,
    };

    return (tr_shimmer_settings){
        network,
        {exp2(values[INTERVAL].number / 12.0), values[SHIFT_CUT].number},
        values[AMOUNT].number,
    };
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    const tr_fdn_layout layout = layout_of(spec);
    const tr_shimmer_settings settings = settings_of(spec);

    tr_traits_follow_rt(traits, TR_USUAL_RT_S, LEAST_RT_S);
    traits->ring_s = tr_shimmer_ring_s(&layout, &settings);
    traits->delay_s = settings.network.predelay_ms / 1000.0 + 2.0 * TR_SPAN / spec->rate_hz +
                      tr_pitch_shifter_delay_s(spec->rate_hz);
    traits->frame_ns = 160.0;
    traits->memory_s = 2.0 * TR_MAX_PREDELAY_MS / 1000.0;
    for (tr_fdn_stage stage = 0; stage < TR_FDN_STAGES; ++stage) {
        traits->delay_s += tr_fdn_total_s(&layout, stage) / TR_FDN_LINES;
        traits->memory_s += tr_fdn_total_s(&layout, stage);
    }
    traits->gap_s = TR_MAX_PREDELAY_MS / 1000.0 + 2.0 * traits->delay_s;
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const tr_fdn_layout layout = layout_of(spec);
    const tr_shimmer_settings settings = settings_of(spec);

    *node = tr_shimmer_new(&layout, &settings, spec->probed);
    return *node ? TR_OK : tr_fail_memory(error);
}

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    const tr_shimmer_settings settings = settings_of(spec);

    tr_shimmer_set(node, &settings, at_once);
    memcpy(gain->stored, tr_shimmer_power(node), sizeof gain->stored);
}

const tr_node_type tr_shimmer_node = {
    .name = "shimmer",
    .summary = "a hall whose tail climbs by an interval",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .has_loops = true,
    .describe = describe,
    .create = create,
    .destroy = tr_shimmer_free,
    .tune = tune,
    .clear = tr_shimmer_clear,
    .skip = tr_shimmer_skip,
    .run = tr_shell_run,
};
