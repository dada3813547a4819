#include "dsp/effects/spring.h"

#include "dsp/effects/oscillator.h"
#include "dsp/effects/shell.h"
#include "dsp/effects/vector.h"

_Static_assert(TR_LANES == (int)TR_SPRINGS, "each lane of a vector is one spring");

enum {
    LINE_SIZE = 2048, /* 0.14 s at the highest rate that a tank can have */
    JUNCTION_SIZE = 512,
    MOST_TAPS = TR_SPRING_TAPS * (TR_MAX_RATE_HZ / 9600),
};

/* A real spring is two coils, and their junction reflects a part of each echo. */
static const float JUNCTION_REFLECTION = 0.35F;

/* Sweeping the all-passes' coefficient moves the delay, with no interpolation to dull the loop. */
static const double DEEPEST_LFO = 0.05;
static const double LFO_HZ[TR_SPRINGS] = {0.83, 1.13, 0.61, 1.39};

typedef enum {
    GAIN, /* times 1 - pole */
    POLE,
    JUNCTION_GAIN,
    LFO_DEPTH,
    LEFT,
    RIGHT,
    GAINS
} spring_gain;

/* All that clearing forgets. */
typedef struct {
    tr_lanes stages[2][TR_SPRING_MOST_STAGES + 1]; /* each stage's last two outputs */
    tr_lanes line[LINE_SIZE];
    tr_lanes junction[JUNCTION_SIZE];
    tr_lanes damped;
    size_t time;  /* in the tank's frames */
    size_t phase; /* frames until the next of those */
    float in[MOST_TAPS + TR_SPAN];
    float out[TR_SIDES][MOST_TAPS + TR_SPAN];
} spring_state;

struct tr_spring {
    tr_arena arena;
    tr_spring_layout layout;
    tr_shell shell;
    tr_lanes starts[GAINS]; /* the gains all glide together, from these to `targets` */
    tr_lanes targets[GAINS];
    tr_glide start_share;
    tr_oscillator lfos[TR_SPRINGS];
    size_t taps;
    float kernel[MOST_TAPS];
    spring_state state;
};

/* A sinc under a Blackman window, which serves both to decimate and to interpolate. */
static void design_kernel(tr_spring *tank)
{
    const double corner = TR_SPRING_CORNER / (double)tank->layout.decimation;

    tank->taps = TR_SPRING_TAPS * tank->layout.decimation;
    for (size_t i = 0; i < tank->taps; ++i) {
        const double time = (double)i + 0.5 - (double)tank->taps / 2.0;
        const double angle = 2.0 * M_PI * time / (double)tank->taps;
        const double window = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2.0 * angle);

        tank->kernel[i] = (float)(window * sin(2.0 * M_PI * corner * time) / (M_PI * time));
    }
}

tr_spring *tr_spring_new(const tr_spring_layout *layout, const tr_spring_settings *settings)
{
    tr_spring *const tank = tr_arena_new(sizeof *tank, false);

    if (tank) {
        tank->shell = tr_shell_new(layout->rate_hz, &tank->arena);
    }
    if (!tank || tank->arena.failed) {
        tr_spring_free(tank);
        return NULL;
    }
    tank->layout = *layout;
    tank->start_share = tr_glide_at(0.0F, TR_GLIDE_S, layout->tank_hz);
    for (size_t spring = 0; spring < TR_SPRINGS; ++spring) {
        tr_oscillator_tune(&tank->lfos[spring], LFO_HZ[spring] * TR_SPAN / layout->rate_hz);
    }
    design_kernel(tank);
    tr_spring_clear(tank);
    tr_spring_set(tank, settings, true);
    return tank;
}

void tr_spring_free(tr_spring *tank)
{
    tr_arena_release((tr_arena *)tank);
}

static inline tr_lanes gain_now(const tr_spring *tank, spring_gain which)
{
    return tank->targets[which] +
           tank->start_share.value * (tank->starts[which] - tank->targets[which]);
}

void tr_spring_set(tr_spring *tank, const tr_spring_settings *settings, bool at_once)
{
    const double interpolation_gain = (double)tank->layout.decimation;

    for (spring_gain which = 0; which < GAINS; ++which) {
        tank->starts[which] = gain_now(tank, which);
    }
    for (size_t spring = 0; spring < TR_SPRINGS; ++spring) {
        const tr_spring_gains gains = tr_spring_gains_for(&tank->layout, settings, spring);

        tank->targets[GAIN][spring] = (float)(gains.loss.gain * (1.0 - gains.loss.pole));
        tank->targets[POLE][spring] = (float)gains.loss.pole;
        tank->targets[JUNCTION_GAIN][spring] = (float)gains.junction_gain;
        tank->targets[LFO_DEPTH][spring] = (float)(DEEPEST_LFO * settings->modulation);
        tank->targets[LEFT][spring] = (float)(interpolation_gain * gains.pickup_gains[0]);
        tank->targets[RIGHT][spring] = (float)(interpolation_gain * gains.pickup_gains[1]);
    }
    tr_glide_fade_out(&tank->start_share);
    tr_glide_aim(&tank->start_share, 0.0, at_once);
    tr_shell_set(&tank->shell, settings->predelay_ms, 1.0, at_once);
}

void tr_spring_clear(tr_spring *tank)
{
    memset(&tank->state, 0, sizeof tank->state);
    tr_arena_clear(&tank->arena);
    tr_shell_clear(&tank->shell);
    for (size_t spring = 0; spring < TR_SPRINGS; ++spring) {
        tr_oscillator_start(&tank->lfos[spring], (double)spring / TR_SPRINGS);
    }
}

void tr_spring_skip(tr_spring *tank, size_t frames)
{
    const size_t steps = tr_shell_skip(&tank->shell, frames);
    const size_t decimation = tank->layout.decimation;

    tank->state.phase =
        (tank->state.phase + decimation - steps * TR_SPAN % decimation) % decimation;
    for (size_t spring = 0; spring < TR_SPRINGS; ++spring) {
        tr_oscillator_skip(&tank->lfos[spring], steps);
    }
}

const tr_spring_layout *tr_spring_layout_of(const tr_spring *tank)
{
    return &tank->layout;
}

static inline float sum_of(tr_lanes lanes)
{
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

static inline tr_lanes read_back(const tr_lanes *ring, size_t size, size_t time,
                                 const size_t back[TR_SPRINGS])
{
    return (tr_lanes){ring[(time - back[0]) % size][0], ring[(time - back[1]) % size][1],
                      ring[(time - back[2]) % size][2], ring[(time - back[3]) % size][3]};
}

/*
 * Each stage takes what the one before gave a frame ago, so none waits for another. That frame of
 * delay is part of the trip. The new outputs replace the older of the two that are kept.
 */
static inline tr_lanes disperse(const tr_lanes *restrict newer, tr_lanes *restrict older,
                                size_t stages, tr_lanes coefficient, tr_lanes input)
{
    for (size_t k = stages; k > 0; --k) {
        older[k] = coefficient * (newer[k - 1] - newer[k]) + older[k - 1];
    }
    older[0] = input;
    return older[stages];
}

/* One frame at the tank's rate. Returns what each pickup hears. */
static inline tr_lanes advance(tr_spring *tank, tr_lanes coefficient, float input)
{
    const tr_spring_layout *const layout = &tank->layout;
    spring_state *const state = &tank->state;
    const size_t time = state->time++;
    const tr_lanes heard = read_back(state->line, LINE_SIZE, time, layout->pickups);
    const tr_lanes held = gain_now(tank, JUNCTION_GAIN) *
                          read_back(state->junction, JUNCTION_SIZE, time, layout->junctions);

    state->damped = gain_now(tank, POLE) * state->damped +
                    gain_now(tank, GAIN) * read_back(state->line, LINE_SIZE, time, layout->lines);

    /* A Schroeder all-pass. The end of the spring then turns the wave over. */
    const tr_lanes entering = state->damped + JUNCTION_REFLECTION * held;
    const tr_lanes returned = held - JUNCTION_REFLECTION * entering;

    state->junction[time % JUNCTION_SIZE] = entering;
    state->line[time % LINE_SIZE] = disperse(state->stages[time % 2], state->stages[(time + 1) % 2],
                                             layout->stages, coefficient, input - returned);
    return heard;
}

static inline float decimate(const float *kernel, const float *samples, size_t taps)
{
    tr_lanes even = {0};
    tr_lanes odd = {0};

    for (size_t i = 0; i < taps; i += 2UL * TR_LANES) {
        even += tr_lanes_load(kernel + i) * tr_lanes_load(samples + i);
        odd += tr_lanes_load(kernel + i + TR_LANES) * tr_lanes_load(samples + i + TR_LANES);
    }
    return sum_of(even + odd);
}

static inline void interpolate(const float *kernel, size_t taps, const float samples[TR_SIDES],
                               float *left, float *right)
{
    for (size_t i = 0; i < taps; i += TR_LANES) {
        const tr_lanes weights = tr_lanes_load(kernel + i);

        tr_lanes_store(left + i, tr_lanes_load(left + i) + samples[0] * weights);
        tr_lanes_store(right + i, tr_lanes_load(right + i) + samples[1] * weights);
    }
}

static tr_lanes next_coefficients(tr_spring *tank)
{
    tr_lanes coefficients = gain_now(tank, LFO_DEPTH);

    for (size_t spring = 0; spring < TR_SPRINGS; ++spring) {
        coefficients[spring] = (float)(tank->layout.coefficients[spring] +
                                       (double)coefficients[spring] * tank->lfos[spring].sine);
        tr_oscillator_step(&tank->lfos[spring]);
    }
    return coefficients;
}

static void step(void *context, const tr_stereo_span *in, tr_stereo_span *out)
{
    tr_spring *const tank = context;
    spring_state *const state = &tank->state;
    const tr_lanes coefficients = next_coefficients(tank);
    const size_t taps = tank->taps;
    size_t at = state->phase;

    for (size_t i = 0; i < TR_SPAN; ++i) {
        state->in[taps - 1 + i] = 0.5F * (in->sides[0][i] + in->sides[1][i]);
    }
    for (; at < TR_SPAN; at += tank->layout.decimation) {
        tr_glide_next(&tank->start_share);

        const tr_lanes heard =
            advance(tank, coefficients, decimate(tank->kernel, state->in + at, taps));
        const float sides[TR_SIDES] = {sum_of(gain_now(tank, LEFT) * heard),
                                       sum_of(gain_now(tank, RIGHT) * heard)};

        interpolate(tank->kernel, taps, sides, state->out[0] + at, state->out[1] + at);
    }
    state->phase = at - TR_SPAN;

    memmove(state->in, state->in + TR_SPAN, taps * sizeof(float));
    for (size_t side = 0; side < TR_SIDES; ++side) {
        memcpy(out->sides[side], state->out[side], sizeof out->sides[side]);
        memmove(state->out[side], state->out[side] + TR_SPAN, taps * sizeof(float));
        memset(state->out[side] + taps, 0, sizeof out->sides[side]);
    }
}

void tr_spring_run(tr_spring *tank, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                   size_t frames)
{
    tr_shell_run(&tank->shell, step, tank, in, out, frames);
}
