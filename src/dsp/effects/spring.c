#include "dsp/effects/spring.h"

#include "dsp/effects/oscillator.h"
#include "dsp/effects/shell.h"
#include "dsp/effects/vector.h"

_Static_assert(TR_LANES == (int)TR_SPRINGS, "each lane of a vector is one spring");

enum {
    MOST_STAGES = 200,
    TAPS = 24,        /* of the resampling filter, for each step of decimation */
    LINE_SIZE = 2048, /* 0.14 s at the highest rate that a tank can have */
    JUNCTION_SIZE = 512,
    MOST_TAPS = TAPS * (TR_MAX_RATE_HZ / 9600),
};

/* The resampling filter's corner, as a share of the tank's rate. */
static const double CORNER = 0.44;

/* A spring carries little above 4.3 kHz, so the tank runs at about this rate. */
static const double TANK_HZ = 9600.0;

/* At middle tension: each spring's round trip, and the coefficient of its all-passes. */
static const double TRIPS_S[TR_SPRINGS] = {0.0553, 0.0431, 0.0667, 0.0359};
static const double COEFFICIENTS[TR_SPRINGS] = {0.6, 0.56, 0.63, 0.53};

/* The share of a trip that lies in the junction. */
static const double JUNCTION_SHARES[TR_SPRINGS] = {0.19, 0.23, 0.17, 0.21};

/* At middle tension, the first echo's treble comes this long after its middle. */
static const double CHIRP_S = 0.0058;
static const double CHIRP_FROM_HZ = 600.0;
static const double CHIRP_TO_HZ = 3300.0;

/* Between the two octaves that set RT. */
static const double MID_HZ = 700.0;

/* By the number of springs: where each stands, from left (-1) to right (1). */
static const double PLACES[TR_SPRINGS][TR_SPRINGS] = {
    {0.0}, {-1.0, 1.0}, {0.0, -1.0, 1.0}, {-1.0, 1.0, 0.4, -0.4}};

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

/* Of one spring. */
typedef struct {
    tr_loss loss;
    double junction_gain;
    double pickup_gains[TR_SIDES];
} spring_gains;

/* All that clearing forgets. */
typedef struct {
    tr_lanes stages[2][MOST_STAGES + 1]; /* each stage's last two outputs */
    tr_lanes line[LINE_SIZE];
    tr_lanes junction[JUNCTION_SIZE];
    tr_lanes damped;
    size_t time;  /* in the tank's frames */
    size_t phase; /* frames until the next of those */
    float in[MOST_TAPS + TR_SPAN];
    float out[TR_SIDES][MOST_TAPS + TR_SPAN];
} spring_state;

struct tr_spring {
    tr_shell shell;
    tr_spring_layout layout;
    tr_lanes starts[GAINS]; /* the gains all glide together, from these to `targets` */
    tr_lanes targets[GAINS];
    tr_glide start_share;
    tr_oscillator lfos[TR_SPRINGS];
    size_t taps;
    float kernel[MOST_TAPS];
    spring_state state;
};

/* The group delay of z^-1 (a + z^-1) / (1 + a z^-1), in frames. */
static double stage_delay(double coefficient, double hz, double tank_hz)
{
    const double cosine = cos(2.0 * M_PI * fmin(hz / tank_hz, 0.5));
    const double square = tr_square(coefficient);

    return 1.0 + (1.0 - square) / (1.0 + 2.0 * coefficient * cosine + square);
}

static double cascade_s(const tr_spring_layout *layout, size_t spring, double hz)
{
    return (double)layout->stages * stage_delay(layout->coefficients[spring], hz, layout->tank_hz) /
           layout->tank_hz;
}

/* A trip without its junction. */
static double line_s(const tr_spring_layout *layout, size_t spring, double hz)
{
    return cascade_s(layout, spring, hz) + (double)layout->lines[spring] / layout->tank_hz;
}

static double junction_s(const tr_spring_layout *layout, size_t spring)
{
    return (double)layout->junctions[spring] / layout->tank_hz;
}

/* Across its range, tension halves the trips and quarters the chirp. */
tr_spring_layout tr_spring_layout_for(size_t springs, double tension, double rate_hz)
{
    const size_t decimation = (size_t)lround(rate_hz / TANK_HZ);
    const double tank_hz = rate_hz / (double)decimation;
    const double slack = exp2(0.5 - tension);
    const double stage_chirp = stage_delay(COEFFICIENTS[0], CHIRP_TO_HZ, tank_hz) -
                               stage_delay(COEFFICIENTS[0], CHIRP_FROM_HZ, tank_hz);
    const size_t stages = tr_frames(CHIRP_S * tr_square(slack) / stage_chirp, tank_hz);
    tr_spring_layout layout = {rate_hz, decimation, tank_hz, springs,
                               .stages = tr_min_size(stages, MOST_STAGES)};

    for (size_t spring = 0; spring < TR_SPRINGS; ++spring) {
        const double trip_s = slack * TRIPS_S[spring];

        layout.coefficients[spring] = COEFFICIENTS[spring];
        layout.junctions[spring] = tr_frames(JUNCTION_SHARES[spring] * trip_s, tank_hz);

        const double dispersed_s = cascade_s(&layout, spring, MID_HZ);

        layout.lines[spring] =
            tr_frames(trip_s - junction_s(&layout, spring) - dispersed_s, tank_hz);
        layout.pickups[spring] = 1 + tr_frames(fmax(trip_s / 2.0 - dispersed_s, 0.0), tank_hz);
    }
    return layout;
}

static spring_gains gains_for(const tr_spring_layout *layout, const tr_spring_settings *settings,
                              size_t spring)
{
    const double mid_gain = tr_decay_gain(line_s(layout, spring, MID_HZ), settings->rt_s);
    const double pole = tr_damping_pole(settings->damping_hz, layout->tank_hz);
    const double angle = M_PI_4 * (1.0 + settings->width * PLACES[layout->springs - 1][spring]);
    const double level = spring < layout->springs ? sqrt(2.0 / (double)layout->springs) : 0.0;

    return (spring_gains){
        .loss = tr_damped_loss(mid_gain, pole, layout->tank_hz),
        .junction_gain = tr_decay_gain(junction_s(layout, spring), settings->rt_s),
        .pickup_gains = {level * cos(angle), level * sin(angle)},
    };
}

/* The share of a band's power that one trip keeps. */
static double kept(const tr_spring_layout *layout, const spring_gains *gains, int band)
{
    return tr_loss_power(gains->loss, tr_power_band_chord(band, layout->tank_hz)) *
           tr_square(gains->junction_gain);
}

void tr_spring_power(const tr_spring_layout *layout, const tr_spring_settings *settings,
                     double power[TR_POWER_BANDS])
{
    const double corner_hz = CORNER * layout->tank_hz;

    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        power[band] = 0.0;
    }
    for (size_t spring = 0; spring < layout->springs; ++spring) {
        const spring_gains gains = gains_for(layout, settings, spring);

        for (int band = 0; band < TR_POWER_BANDS && tr_power_band_hz(band) < corner_hz; ++band) {
            power[band] += tr_loop_power(kept(layout, &gains, band)) / (double)layout->springs;
        }
    }
}

double tr_spring_delay_s(const tr_spring_layout *layout)
{
    double longest_s = 0.0;

    for (size_t spring = 0; spring < layout->springs; ++spring) {
        longest_s = fmax(longest_s, cascade_s(layout, spring, layout->tank_hz) +
                                        (double)layout->pickups[spring] / layout->tank_hz);
    }
    return longest_s + 2.0 * TAPS / layout->tank_hz;
}

/* The bass loses least on a trip, and the treble takes longest over one. */
double tr_spring_ring_s(const tr_spring_layout *layout, const tr_spring_settings *settings)
{
    double ring_s = 0.0;

    for (size_t spring = 0; spring < layout->springs; ++spring) {
        const spring_gains gains = gains_for(layout, settings, spring);

        for (int band = 0; band < TR_POWER_BANDS; ++band) {
            const double trip_s =
                line_s(layout, spring, tr_power_band_hz(band)) + junction_s(layout, spring);

            ring_s = fmax(ring_s, tr_decay_time_s(trip_s, sqrt(kept(layout, &gains, band))));
        }
    }
    return ring_s;
}

/* A sinc under a Blackman window, which serves both to decimate and to interpolate. */
static void design_kernel(tr_spring *tank)
{
    const double corner = CORNER / (double)tank->layout.decimation;

    tank->taps = TAPS * tank->layout.decimation;
    for (size_t i = 0; i < tank->taps; ++i) {
        const double time = (double)i + 0.5 - (double)tank->taps / 2.0;
        const double angle = 2.0 * M_PI * time / (double)tank->taps;
        const double window = 0.42 + 0.5 * cos(angle) + 0.08 * cos(2.0 * angle);

        tank->kernel[i] = (float)(window * sin(2.0 * M_PI * corner * time) / (M_PI * time));
    }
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
        const spring_gains gains = gains_for(&tank->layout, settings, spring);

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

bool tr_spring_clear(void *effect)
{
    tr_spring *const tank = effect;

    memset(&tank->state, 0, sizeof tank->state);
    tr_shell_clear(&tank->shell);
    for (size_t spring = 0; spring < TR_SPRINGS; ++spring) {
        tr_oscillator_start(&tank->lfos[spring], (double)spring / TR_SPRINGS);
    }
    return true;
}

void tr_spring_skip(void *effect, size_t frames)
{
    tr_spring *const tank = effect;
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

tr_spring *tr_spring_new(const tr_spring_layout *layout, const tr_spring_settings *settings)
{
    tr_spring *const tank = tr_shell_new(sizeof *tank, false, step, layout->rate_hz);

    if (!tank) {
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
