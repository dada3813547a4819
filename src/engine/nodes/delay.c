#include "dsp/effects/universal_comb.h"
#include "engine/nodes/params.h"

#define LONGEST_DELAY_MS 4000.0
#define DEEPEST_SWEEP_MS 20.0

enum {
    DELAY,
    FEEDBACK,
    BLEND,
    FEEDFORWARD,
    DAMPING,
    DEPTH,
    SPEED,
    STEREO_PHASE,
    PING_PONG,
    BEATS,
};

static const tr_param PARAMS[] = {
    [DELAY] = TR_NUMBER_PARAM("delay_ms", MS, 0.1, LONGEST_DELAY_MS, 300.0, LOG, GLIDE,
                              "the delay, and the middle of its sweep"),
    [FEEDBACK] = TR_NUMBER_PARAM("feedback", NONE, -0.99, 0.99, 0.0, LINEAR, GLIDE,
                                 "how much goes round again"),
    [BLEND] = TR_NUMBER_PARAM("blend", NONE, -1.0, 1.0, 0.0, LINEAR, GLIDE,
                              "output of what enters the delay"),
    [FEEDFORWARD] = TR_NUMBER_PARAM("feedforward", NONE, -1.0, 1.0, 1.0, LINEAR, GLIDE,
                                    "output of what leaves the delay"),
    [DAMPING] = TR_DAMPING_PARAM(TR_OPEN_HZ),
    [DEPTH] = TR_MODULATION_DEPTH_PARAM(DEEPEST_SWEEP_MS, 0.0),
    [SPEED] = TR_MODULATION_RATE_PARAM(1.0),
    [STEREO_PHASE] = TR_NUMBER_PARAM("stereo_phase", FRACTION, 0.0, 1.0, 0.0, LINEAR, GLIDE,
                                     "the part of a cycle by which the right side's sweep leads"),
    [PING_PONG] = TR_NUMBER_PARAM("ping_pong", FRACTION, 0.0, 1.0, 0.0, LINEAR, GLIDE,
                                  "how far the repeats swing from side to side"),
    [BEATS] = TR_NUMBER_PARAM("beats", NONE, 0.0, 8.0, 0.0, SQUARE, GLIDE,
                              "the delay that tap tempo sets, in beats; 0 ignores it"),
};

static tr_universal_comb_settings settings_of(const tr_node_spec *spec)
{
    const tr_value *const values = spec->values;
    const double rate_hz = spec->rate_hz;

    return (tr_universal_comb_settings){
        .delay = tr_max_size(tr_ms_frames(values[DELAY].number, rate_hz), 1),
        .depth = values[DEPTH].number * rate_hz / 1000.0,
        .sweep_hz = values[SPEED].number,
        .right_phase = values[STEREO_PHASE].number,
        .blend = values[BLEND].number,
        .feedforward = values[FEEDFORWARD].number,
        .feedback = {values[FEEDBACK].number, tr_damping_pole(values[DAMPING].number, rate_hz)},
        .ping_pong = values[PING_PONG].number,
    };
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    const tr_universal_comb_settings settings = settings_of(spec);
    const double interpolated = settings.depth > 0.0 ? 2.0 : 0.0;

    traits->delay_s = ((double)settings.delay + settings.depth + interpolated) / spec->rate_hz;
    traits->ring_s = tr_loss_ring_s(settings.feedback, traits->delay_s, spec->rate_hz);
    traits->frame_ns = 40.0;
    traits->memory_s = (LONGEST_DELAY_MS + DEEPEST_SWEEP_MS) / 1000.0;
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const size_t longest = tr_ms_frames(LONGEST_DELAY_MS + DEEPEST_SWEEP_MS, spec->rate_hz);
    const tr_universal_comb_settings settings = settings_of(spec);

    *node = tr_universal_comb_new(&settings, longest, spec->rate_hz);
    return *node ? TR_OK : tr_fail_memory(error);
}

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    const tr_universal_comb_settings settings = settings_of(spec);

    tr_universal_comb_set(node, &settings, at_once);
    tr_universal_comb_power(&settings, spec->rate_hz, gain->stored, gain->output);
    gain->direct = settings.blend;
}

const tr_node_type tr_delay_node = {
    .name = "delay",
    .summary = "echo, vibrato, chorus and flanger",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .has_loops = true,
    .describe = describe,
    .create = create,
    .destroy = tr_arena_release,
    .tune = tune,
    .clear = tr_universal_comb_clear,
    .skip = tr_universal_comb_skip,
    .run = tr_universal_comb_run,
};
