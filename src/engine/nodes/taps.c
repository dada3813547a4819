#include "dsp/effects/taps.h"
#include "engine/nodes/params.h"

enum {
    DELAYS,
    GAINS,
    FOLLOW_RT,
    PREDELAY,
    DETUNE,
};

static const tr_param PARAMS[] = {
    [DELAYS] = TR_LIST_PARAM("delays_ms", MS, 0.0, 10000.0, "the taps; without them, one at 0"),
    [GAINS] = TR_LIST_PARAM("gains", NONE, -4.0, 4.0, "one for each tap; without them, 1"),
    [FOLLOW_RT] =
        TR_SWITCH_PARAM("follow_rt", 0.0, REBUILD, "later taps fall away at the pace of RT"),
    [PREDELAY] = TR_PREDELAY_PARAM(0.0),
    [DETUNE] = TR_DETUNE_PARAM(0.0),
};

typedef struct {
    tr_predelay predelay;
    tr_taps *sides[TR_SIDES];
} tapped_delay;

static size_t tap_count(const tr_value *values)
{
    return tr_max_size(values[DELAYS].count, 1);
}

static double delay_ms_of(const tr_value *values, size_t side, size_t index)
{
    const double stretch = side == 0 ? 1.0 : 1.0 + values[DETUNE].number;

    return index < values[DELAYS].count ? values[DELAYS].list[index] * stretch : 0.0;
}

static tr_status check(const tr_value *values, size_t *culprit, tr_error *error)
{
    return tr_check_one_each(PARAMS, values, GAINS, tap_count(values), culprit, error);
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    double longest_ms = 0.0;

    for (size_t k = 0; k < tap_count(spec->values); ++k) {
        longest_ms = fmax(longest_ms, delay_ms_of(spec->values, 1, k));
    }
    traits->delay_s = (longest_ms + spec->values[PREDELAY].number) / 1000.0;
    traits->frame_ns = 0.8 * (double)tap_count(spec->values);
    traits->memory_s = (longest_ms + TR_MAX_PREDELAY_MS) / 1000.0;
    if (spec->values[FOLLOW_RT].number != 0.0) {
        tr_traits_follow_rt(traits, TR_USUAL_RT_S, TR_MIN_RT_S);
    }
}

static size_t delay_of(const tr_node_spec *spec, size_t side, size_t index)
{
    return tr_ms_frames(delay_ms_of(spec->values, side, index), spec->rate_hz);
}

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    const tr_value *const values = spec->values;
    const size_t predelay = tr_ms_frames(values[PREDELAY].number, spec->rate_hz);
    const double rt_s =
        values[FOLLOW_RT].number != 0.0 ? tr_rt_or(spec->decay, TR_USUAL_RT_S) : HUGE_VAL;
    tapped_delay *const taps = node;
    double power = 0.0;

    tr_predelay_set(&taps->predelay, predelay, at_once);
    for (size_t k = 0; k < tap_count(values); ++k) {
        const double given = k < values[GAINS].count ? values[GAINS].list[k] : 1.0;

        for (size_t side = 0; side < TR_SIDES; ++side) {
            const double delay_s = (double)delay_of(spec, side, k) / spec->rate_hz;
            const double decayed = given * tr_decay_gain(delay_s, rt_s);

            tr_taps_set(taps->sides[side], k, decayed, at_once);
            power += side == 0 ? tr_square(decayed) : 0.0;
        }
        gain->direct += delay_of(spec, 1, k) + taps->predelay.wanted == 0 ? given : 0.0;
    }
    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        gain->output[band] = power;
    }
}

static void destroy(void *node)
{
    tapped_delay *const taps = node;

    tr_predelay_release(&taps->predelay);
    tr_taps_free(taps->sides[0]);
    tr_taps_free(taps->sides[1]);
    free(taps);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const size_t count = tap_count(spec->values);
    const double rate_hz = spec->rate_hz;
    tapped_delay *const taps = *node = tr_resident_new(sizeof *taps);
    size_t delays[TR_MAX_LIST];
    bool whole = taps && tr_predelay_init(&taps->predelay,
                                          tr_ms_frames(TR_MAX_PREDELAY_MS, rate_hz), rate_hz);

    for (size_t side = 0; whole && side < TR_SIDES; ++side) {
        for (size_t k = 0; k < count; ++k) {
            delays[k] = delay_of(spec, side, k);
        }
        whole = (taps->sides[side] = tr_taps_new(delays, count, rate_hz));
    }
    return whole ? TR_OK : tr_fail_memory(error);
}

static bool clear(void *node)
{
    tapped_delay *const taps = node;

    tr_predelay_clear(&taps->predelay);
    tr_taps_clear(taps->sides[0]);
    tr_taps_clear(taps->sides[1]);
    return true;
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tapped_delay *const taps = node;

    for (size_t done = 0; done < frames; done += TR_SPAN) {
        const size_t piece = tr_min_size(frames - done, TR_SPAN);
        float *const span[TR_SIDES] = {out[0] + done, out[1] + done};

        tr_predelay_run(&taps->predelay, in, done, span, piece);
        tr_taps_run(taps->sides[0], span[0], piece);
        tr_taps_run(taps->sides[1], span[1], piece);
    }
}

const tr_node_type tr_taps_node = {
    .name = "taps",
    .summary = "delayed copies, without feedback",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .check = check,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .tune = tune,
    .clear = clear,
    .run = run,
};
