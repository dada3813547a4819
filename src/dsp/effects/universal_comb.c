#include "dsp/effects/universal_comb.h"

#include "dsp/effects/delay_line.h"
#include "dsp/effects/oscillator.h"

static const double FADE_S = 0.05;
static const double SHORTEST_SWEPT_DELAY = 2.0;

/* A sweep keeps this clear of its limits, which covers the oscillator's drift for months. */
static const double SWEEP_MARGIN = 0.999;

/* Where the lines are read. */
typedef struct {
    double delay;
    double depth;
    double right_cosine;
    double right_sine;
} read_head;

struct tr_universal_comb {
    tr_arena arena;
    double rate_hz;
    tr_delay_line lines[TR_SIDES];
    read_head wanted; /* taken up when the fade in progress ends */
    bool waiting;
    read_head head;
    read_head old_head;
    tr_glide old_share;
    tr_oscillator sweeper;
    tr_glide blend;
    tr_glide feedforward;
    tr_glide feedback;
    tr_glide pole;
    tr_glide ping_pong;
    float lows[TR_SIDES];
};

static bool same_head(read_head one, read_head other)
{
    return one.delay == other.delay && one.depth == other.depth &&
           one.right_cosine == other.right_cosine && one.right_sine == other.right_sine;
}

void tr_universal_comb_set(tr_universal_comb *comb, const tr_universal_comb_settings *settings,
                           bool at_once)
{
    const double delay = (double)settings->delay;

    comb->wanted = (read_head){
        .delay = delay,
        .depth = fmin(settings->depth, SWEEP_MARGIN * fmax(0.0, delay - SHORTEST_SWEPT_DELAY)),
        .right_cosine = cos(2.0 * M_PI * settings->right_phase),
        .right_sine = sin(2.0 * M_PI * settings->right_phase),
    };
    if (at_once) {
        comb->head = comb->wanted;
    }
    comb->waiting = !same_head(comb->wanted, comb->head);
    tr_oscillator_tune(&comb->sweeper, settings->sweep_hz / comb->rate_hz);
    tr_glide_aim(&comb->blend, settings->blend, at_once);
    tr_glide_aim(&comb->feedforward, settings->feedforward, at_once);
    tr_glide_aim(&comb->feedback, settings->feedback.gain, at_once);
    tr_glide_aim(&comb->pole, settings->feedback.pole, at_once);
    tr_glide_aim(&comb->ping_pong, settings->ping_pong, at_once);
}

tr_universal_comb *tr_universal_comb_new(const tr_universal_comb_settings *settings, size_t longest,
                                         double rate_hz)
{
    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
    tr_universal_comb *const comb = tr_arena_new(sizeof *comb, false);

    for (size_t side = 0; comb && side < TR_SIDES; ++side) {
        comb->lines[side] = tr_delay_line_new(longest, &comb->arena);
    }
    if (!comb || comb->arena.failed) {
        tr_arena_release(comb);
        return NULL;
    }
    comb->rate_hz = rate_hz;
    comb->old_share = tr_glide_at(0.0F, FADE_S, rate_hz);
    tr_oscillator_start(&comb->sweeper, 0.0);
    comb->blend = comb->feedforward = comb->feedback = comb->pole = comb->ping_pong = zero;
    tr_universal_comb_set(comb, settings, true);
    return comb;
}

bool tr_universal_comb_clear(void *effect)
{
    tr_universal_comb *const comb = effect;

    tr_arena_clear(&comb->arena);
    comb->lows[0] = comb->lows[1] = 0.0F;
    tr_oscillator_start(&comb->sweeper, 0.0);
    return true;
}

/* The integral of the Poisson kernel (1 - g^2) / |1 - g exp(-j angle)|^2, less the angle. */
static double ripple_integral(double gain, double angle)
{
    return 2.0 * atan2(gain * sin(angle), 1.0 - gain * cos(angle));
}

/* Adds the mean gains of one loop between two angles of z^-D, for an input of power `share`. */
static void add_mode(const tr_universal_comb_settings *settings, double gain, double share,
                     const double angles[2], double *stored, double *heard)
{
    const double least_gain = 1e-3; /* keeps the division by it exact enough */
    const double g = copysign(fmax(fabs(gain), least_gain), gain);
    const double ripple = ripple_integral(g, angles[1]) - ripple_integral(g, angles[0]);
    const double power = (1.0 + ripple / (angles[1] - angles[0])) / (1.0 - g * g);
    const double times_cosine = ((1.0 + g * g) * power - 1.0) / (2.0 * g);

    *stored += share * power;
    *heard += share * ((tr_square(settings->blend) + tr_square(settings->feedforward)) * power +
                       2.0 * settings->blend * settings->feedforward * times_cosine);
}

/* The sum and the difference of the two sides go round as two independent loops. */
void tr_universal_comb_power(const tr_universal_comb_settings *settings, double rate_hz,
                             double stored[TR_POWER_BANDS], double output[TR_POWER_BANDS])
{
    const double crossed = settings->ping_pong;
    const double sum = tr_square(1.0 - crossed / 2.0);
    const double difference = tr_square(crossed / 2.0);
    const double delay = (double)settings->delay;
    const double depth = fmin(settings->depth, delay);

    /* A sweep moves the resonances, which on average is as if the band were wider. */
    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        const double angles[2] = {
            2.0 * M_PI * tr_power_band_hz(band - 0.5) * (delay - depth) / rate_hz,
            2.0 * M_PI * tr_power_band_hz(band + 0.5) * (delay + depth) / rate_hz};
        const double kept = tr_loss_power(settings->feedback, tr_power_band_chord(band, rate_hz));
        const double gain = copysign(sqrt(kept), settings->feedback.gain);
        double heard = tr_square(settings->blend) * (1.0 - sum - difference);

        stored[band] = 0.0;
        add_mode(settings, gain, sum, angles, &stored[band], &heard);
        add_mode(settings, gain * (1.0 - 2.0 * crossed), difference, angles, &stored[band], &heard);
        output[band] = fmax(heard, 0.0) / stored[band];
    }
}

static inline float read_at(const tr_universal_comb *comb, const read_head *head, size_t side)
{
    const tr_oscillator *const sweeper = &comb->sweeper;

    if (head->depth == 0.0) {
        return *tr_delay_line_back(&comb->lines[side], (size_t)head->delay);
    }

    const double right = sweeper->sine * head->right_cosine + sweeper->cosine * head->right_sine;

    return tr_delay_line_between(&comb->lines[side],
                                 head->delay + head->depth * (side == 0 ? sweeper->sine : right));
}

static void read_lines(tr_universal_comb *comb, float delayed[TR_SIDES])
{
    if (comb->waiting && !tr_glide_is_moving(&comb->old_share)) {
        comb->old_head = comb->head;
        comb->head = comb->wanted;
        comb->waiting = false;
        tr_glide_fade_out(&comb->old_share);
    }

    const float share = tr_glide_next(&comb->old_share);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        delayed[side] = read_at(comb, &comb->head, side);
        if (share > 0.0F) {
            delayed[side] += share * (read_at(comb, &comb->old_head, side) - delayed[side]);
        }
    }
    tr_oscillator_step(&comb->sweeper);
}

void tr_universal_comb_run(void *effect, const float *const in[TR_SIDES],
                           float *const out[TR_SIDES], size_t frames)
{
    tr_universal_comb *const comb = effect;

    for (size_t i = 0; i < frames; ++i) {
        const float blend = tr_glide_next(&comb->blend);
        const float feedforward = tr_glide_next(&comb->feedforward);
        const float feedback = tr_glide_next(&comb->feedback);
        const float pole = tr_glide_next(&comb->pole);
        const float crossed = tr_glide_next(&comb->ping_pong);
        const float entering[TR_SIDES] = {in[0][i] + crossed * 0.5F * (in[1][i] - in[0][i]),
                                          (1.0F - crossed) * in[1][i]};
        float delayed[TR_SIDES];

        read_lines(comb, delayed);
        for (size_t side = 0; side < TR_SIDES; ++side) {
            comb->lows[side] = (1.0F - pole) * delayed[side] + pole * comb->lows[side];
        }
        for (size_t side = 0; side < TR_SIDES; ++side) {
            const float low = comb->lows[side];
            const float returning = feedback * (low + crossed * (comb->lows[1 - side] - low));
            const float fed = entering[side] + returning;

            tr_delay_line_write(&comb->lines[side], &fed, 1);
            out[side][i] = blend * (in[side][i] + returning) + feedforward * delayed[side];
        }
    }
}

void tr_universal_comb_skip(void *effect, size_t frames)
{
    tr_universal_comb *const comb = effect;

    tr_oscillator_skip(&comb->sweeper, frames);
}
