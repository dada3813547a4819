#include "dsp/effects/universal_comb.h"

#include "dsp/effects/oscillator.h"
#include "dsp/effects/ramp.h"

#include <stdlib.h>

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

static void apply(tr_universal_comb *comb, const tr_universal_comb_settings *settings, bool at_once)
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
    tr_universal_comb *const comb = calloc(1, sizeof *comb);

    if (!comb || !tr_delay_line_init(&comb->lines[0], longest) ||
        !tr_delay_line_init(&comb->lines[1], longest)) {
        tr_universal_comb_free(comb);
        return NULL;
    }
    comb->rate_hz = rate_hz;
    comb->old_share = tr_glide_at(0.0F, FADE_S, rate_hz);
    comb->sweeper = tr_oscillator_at(0.0);
    comb->blend = comb->feedforward = comb->feedback = comb->pole = comb->ping_pong = zero;
    apply(comb, settings, true);
    return comb;
}

void tr_universal_comb_free(tr_universal_comb *comb)
{
    if (comb) {
        tr_delay_line_release(&comb->lines[0]);
        tr_delay_line_release(&comb->lines[1]);
        free(comb);
    }
}

void tr_universal_comb_set(tr_universal_comb *comb, const tr_universal_comb_settings *settings)
{
    apply(comb, settings, false);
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

void tr_universal_comb_run(tr_universal_comb *comb, const float *const in[TR_SIDES],
                           float *const out[TR_SIDES], size_t frames)
{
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
