#include "dsp/block_kernels.h"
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
    size_t delay; /* in frames */
    tr_glide gain;
} tap;

typedef struct {
    tr_arena arena;
    tr_predelay predelay;
    tr_delay_line lines[TR_SIDES];
    size_t count;
    tap each[][TR_SIDES];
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

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    const tr_value *const values = spec->values;
    const size_t predelay = tr_ms_frames(values[PREDELAY].number, spec->rate_hz);
    const double rt_s =
        values[FOLLOW_RT].number != 0.0 ? tr_rt_or(spec->decay, TR_USUAL_RT_S) : HUGE_VAL;
    tapped_delay *const taps = node;
    double power = 0.0;

    tr_predelay_set(&taps->predelay, predelay, at_once);
    for (size_t k = 0; k < taps->count; ++k) {
        const double given = k < values[GAINS].count ? values[GAINS].list[k] : 1.0;

        for (size_t side = 0; side < TR_SIDES; ++side) {
            const double delay_s = (double)taps->each[k][side].delay / spec->rate_hz;
            const double decayed = given * tr_decay_gain(delay_s, rt_s);

            tr_glide_aim(&taps->each[k][side].gain, decayed, at_once);
            power += side == 0 ? tr_square(decayed) : 0.0;
        }
        gain->direct += taps->each[k][1].delay + taps->predelay.wanted == 0 ? given : 0.0;
    }
    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        gain->output[band] = power;
    }
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const size_t count = tap_count(spec->values);
    const double rate_hz = spec->rate_hz;
    tapped_delay *const taps = *node =
        tr_arena_new(sizeof *taps + count * sizeof taps->each[0], false);

    if (!taps) {
        return tr_fail_memory(error);
    }
    taps->count = count;
    taps->predelay =
        tr_predelay_new(tr_ms_frames(TR_MAX_PREDELAY_MS, rate_hz), rate_hz, &taps->arena);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        size_t longest = 0;

        for (size_t k = 0; k < count; ++k) {
            const size_t delay = tr_ms_frames(delay_ms_of(spec->values, side, k), rate_hz);

            taps->each[k][side] = (tap){delay, tr_glide_at(0.0F, TR_GLIDE_S, rate_hz)};
            longest = tr_max_size(longest, delay);
        }
        taps->lines[side] = tr_delay_line_new(longest, &taps->arena);
    }
    return taps->arena.failed ? tr_fail_memory(error) : TR_OK;
}

static bool clear(void *node)
{
    tapped_delay *const taps = node;

    tr_arena_clear(&taps->arena);
    tr_predelay_clear(&taps->predelay);
    return true;
}

/* Up to TR_SPAN frames, in place. */
static void run_side(tapped_delay *taps, size_t side, float *samples, size_t frames)
{
    tr_delay_line *const line = &taps->lines[side];

    tr_delay_line_write(line, samples, frames);
    memset(samples, 0, frames * sizeof *samples);
    for (size_t k = 0; k < taps->count; ++k) {
        tap *const one = &taps->each[k][side];
        const float *const delayed = tr_delay_line_back(line, frames + one->delay);
        size_t i = 0;

        for (; i < frames && tr_glide_is_moving(&one->gain); ++i) {
            samples[i] += tr_glide_next(&one->gain) * delayed[i];
        }
        tr_kernels->scale(one->gain.value, true, delayed + i, samples + i, frames - i);
    }
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tapped_delay *const taps = node;

    for (size_t done = 0; done < frames; done += TR_SPAN) {
        const size_t piece = tr_min_size(frames - done, TR_SPAN);
        float *const span[TR_SIDES] = {out[0] + done, out[1] + done};

        tr_predelay_run(&taps->predelay, in, done, span, piece);
        run_side(taps, 0, span[0], piece);
        run_side(taps, 1, span[1], piece);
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
    .destroy = tr_arena_release,
    .tune = tune,
    .clear = clear,
    .run = run,
};
