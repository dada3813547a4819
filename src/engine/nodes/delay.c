#include "dsp/effects/universal_comb.h"
#include "engine/nodes/nodes.h"
#include "engine/nodes/params.h"

#include <stdlib.h>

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
    PARAM_COUNT
};

static const tr_param PARAMS[PARAM_COUNT] = {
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

typedef struct {
    double rate_hz;
    double numbers[PARAM_COUNT];
    tr_universal_comb *comb;
} delay_node;

static tr_universal_comb_settings settings_of(const double numbers[PARAM_COUNT], double rate_hz)
{
    return (tr_universal_comb_settings){
        .delay = tr_max_size(tr_ms_frames(numbers[DELAY], rate_hz), 1),
        .depth = numbers[DEPTH] * rate_hz / 1000.0,
        .sweep_hz = numbers[SPEED],
        .right_phase = numbers[STEREO_PHASE],
        .blend = numbers[BLEND],
        .feedforward = numbers[FEEDFORWARD],
        .feedback = {numbers[FEEDBACK], tr_damping_pole(numbers[DAMPING], rate_hz)},
        .ping_pong = numbers[PING_PONG],
    };
}

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    double numbers[PARAM_COUNT];

    tr_copy_numbers(spec, numbers, PARAM_COUNT);

    const tr_universal_comb_settings settings = settings_of(numbers, spec->rate_hz);
    const double interpolated = settings.depth > 0.0 ? 2.0 : 0.0;

    traits->delay_s = ((double)settings.delay + settings.depth + interpolated) / spec->rate_hz;
    traits->ring_s = tr_loss_ring_s(settings.feedback, traits->delay_s, spec->rate_hz);
    traits->memory_s = (LONGEST_DELAY_MS + DEEPEST_SWEEP_MS) / 1000.0;
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const size_t longest = tr_ms_frames(LONGEST_DELAY_MS + DEEPEST_SWEEP_MS, spec->rate_hz);
    delay_node *const delay = malloc(sizeof *delay);

    if (!delay) {
        return tr_fail_memory(error);
    }
    delay->rate_hz = spec->rate_hz;
    tr_copy_numbers(spec, delay->numbers, PARAM_COUNT);

    const tr_universal_comb_settings settings = settings_of(delay->numbers, spec->rate_hz);

    delay->comb = tr_universal_comb_new(&settings, longest, spec->rate_hz);
    if (!delay->comb) {
        free(delay);
        return tr_fail_memory(error);
    }
    *node = delay;
    return TR_OK;
}

static void destroy(void *node)
{
    delay_node *const delay = node;

    tr_universal_comb_free(delay->comb);
    free(delay);
}

static void set(void *node, size_t param, double value)
{
    delay_node *const delay = node;

    delay->numbers[param] = value;

    const tr_universal_comb_settings settings = settings_of(delay->numbers, delay->rate_hz);

    tr_universal_comb_set(delay->comb, &settings);
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    tr_universal_comb_run(((delay_node *)node)->comb, in, out, frames);
}

const tr_node_type tr_delay_node = {
    .name = "delay",
    .summary = "echo, vibrato, chorus and flanger",
    .params = PARAMS,
    .param_count = PARAM_COUNT,
    .describe = describe,
    .create = create,
    .destroy = destroy,
    .set = set,
    .run = run,
};
