#include "dsp/effects/dynamics.h"

#include "base/resident.h"
#include "dsp/effects/predelay.h"

/* The gain passes two low-passes with this time constant, so that no change of it clicks. */
static const double SMOOTHING_S[] = {
    [TR_DYNAMICS_DUCK] = 0.006, [TR_DYNAMICS_GATE] = 0.0015, [TR_DYNAMICS_SWELL] = 0.0015};

/* Ducking goes from none to full over this range, which has the threshold in its middle. */
static const double DUCK_KNEE_DB = 12.0;
static const double DUCK_ATTACK_S = 0.01;

/* Without an onset, a shut gate opens only this far above its threshold. */
static const double GATE_HYSTERESIS_DB = 6.0;

/* Two equal low-passes reach 90% of a step in this many of their time constants. */
static const double SWELL_TIME_CONSTANTS = 3.9;

/* A level may wander by 2 dB before a swell holds it back. */
static const double SWELL_SLACK = 1.26;

typedef struct {
    double first;
    double second;
} two_poles;

/* All that clearing forgets. */
typedef struct {
    tr_follower follower;
    size_t frame;    /* within the tick */
    double position; /* from 0 to 1: how far a ducker is down, or a gate open */
    double hold_s;   /* that a gate has left */
    two_poles allowed[TR_FOLLOWER_BANDS]; /* the levels that a swell has risen to */
    two_poles gain;
    tr_ramp ramp; /* of the gain, over the tick */
} dynamics_state;

struct tr_dynamics {
    tr_dynamics_kind kind;
    bool still;
    size_t tick_frames;
    double tick_s;
    double smoothing;
    tr_dynamics_settings settings;
    dynamics_state state;
    tr_predelay lookahead;
    float gains[TR_MAX_BLOCK];
};

static double smooth(two_poles *poles, double target, double share)
{
    poles->first += share * (target - poles->first);
    poles->second += share * (poles->first - poles->second);
    return poles->second;
}

static void reset(tr_dynamics *dynamics)
{
    const float gain = dynamics->still || dynamics->kind == TR_DYNAMICS_DUCK ? 1.0F : 0.0F;

    dynamics->state = (dynamics_state){.gain = {(double)gain, (double)gain}, .ramp.start = gain};
}

tr_dynamics *tr_dynamics_new(tr_dynamics_kind kind, bool still, double rate_hz)
{
    const size_t lookahead = tr_frames(TR_SWELL_LOOKAHEAD_S, rate_hz);
    tr_dynamics *const dynamics = tr_resident_new(sizeof *dynamics);

    if (!dynamics || !tr_predelay_init(&dynamics->lookahead, lookahead, rate_hz)) {
        tr_dynamics_free(dynamics);
        return NULL;
    }
    dynamics->kind = kind;
    dynamics->still = still;
    dynamics->tick_frames = tr_frames(TR_FOLLOWER_TICK_S, rate_hz);
    dynamics->tick_s = (double)dynamics->tick_frames / rate_hz;
    dynamics->smoothing = -expm1(-dynamics->tick_s / SMOOTHING_S[kind]);
    tr_predelay_set(&dynamics->lookahead, lookahead, true);
    reset(dynamics);
    return dynamics;
}

void tr_dynamics_free(tr_dynamics *dynamics)
{
    if (dynamics) {
        tr_predelay_release(&dynamics->lookahead);
        free(dynamics);
    }
}

void tr_dynamics_set(tr_dynamics *dynamics, const tr_dynamics_settings *settings)
{
    dynamics->settings = *settings;
}

void tr_dynamics_clear(tr_dynamics *dynamics)
{
    tr_predelay_clear(&dynamics->lookahead);
    reset(dynamics);
}

void tr_dynamics_inherit(tr_dynamics *dynamics, const tr_dynamics *before)
{
    dynamics->state = before->state;
}

void tr_dynamics_skip(tr_dynamics *dynamics, size_t frames)
{
    dynamics->state.frame = (dynamics->state.frame + frames) % dynamics->tick_frames;
}

static double above_threshold_db(const tr_dynamics *dynamics)
{
    return tr_gain_to_db((double)tr_follower_share(&dynamics->state.follower)) -
           dynamics->settings.threshold_db;
}

static double duck(tr_dynamics *dynamics)
{
    const double wanted = tr_clamp(0.5 + above_threshold_db(dynamics) / DUCK_KNEE_DB, 0.0, 1.0);
    double *const position = &dynamics->state.position;

    *position = tr_clamp(wanted, *position - dynamics->tick_s / dynamics->settings.fade_s,
                         *position + dynamics->tick_s / DUCK_ATTACK_S);
    return tr_db_to_gain(-dynamics->settings.depth_db * *position);
}

static double gate(tr_dynamics *dynamics)
{
    dynamics_state *const state = &dynamics->state;
    const bool opens_easily = state->hold_s > 0.0 || state->follower.onset_ticks > 0;

    if (above_threshold_db(dynamics) >= (opens_easily ? 0.0 : GATE_HYSTERESIS_DB)) {
        state->hold_s = dynamics->settings.hold_s;
        state->position = 1.0;
    } else if (state->hold_s > 0.0) {
        state->hold_s = fmin(state->hold_s, dynamics->settings.hold_s) - dynamics->tick_s;
    } else {
        state->position = fmax(state->position - dynamics->tick_s / dynamics->settings.fade_s, 0.0);
    }
    return tr_square(state->position);
}

/* Limits how fast each band's level may rise. Notes that are ringing already keep theirs. */
static double swell(tr_dynamics *dynamics)
{
    const double share = dynamics->tick_s * SWELL_TIME_CONSTANTS / dynamics->settings.fade_s;
    double gain = 1.0;

    for (size_t k = 0; k < TR_FOLLOWER_BANDS; ++k) {
        const double level = (double)dynamics->state.follower.bands[k].level;
        two_poles *const allowed = &dynamics->state.allowed[k];

        allowed->first = fmin(allowed->first, SWELL_SLACK * level);
        allowed->second = fmin(allowed->second, SWELL_SLACK * level);
        smooth(allowed, level, share);
        gain = fmin(gain, level > 0.0 ? SWELL_SLACK * allowed->second / level : 0.0);
    }
    return gain;
}

static void tick(tr_dynamics *dynamics)
{
    static double (*const WANTED_GAIN[])(tr_dynamics *) = {
        [TR_DYNAMICS_DUCK] = duck, [TR_DYNAMICS_GATE] = gate, [TR_DYNAMICS_SWELL] = swell};
    dynamics_state *const state = &dynamics->state;
    const double start = state->gain.second;

    tr_follower_tick(&state->follower);

    const double wanted = dynamics->still ? 1.0 : WANTED_GAIN[dynamics->kind](dynamics);
    const double end = smooth(&state->gain, wanted, dynamics->smoothing);

    state->ramp = (tr_ramp){(float)start, (float)((end - start) / (double)dynamics->tick_frames)};
    state->frame = 0;
}

void tr_dynamics_listen(tr_dynamics *dynamics, const float *const side_chain[TR_SIDES],
                        size_t frames)
{
    dynamics_state *const state = &dynamics->state;

    for (size_t done = 0; done < frames;) {
        const size_t piece = tr_min_size(frames - done, dynamics->tick_frames - state->frame);
        const tr_ramp ramp = state->ramp;
        const int first = (int)state->frame;
        float *const gains = dynamics->gains + done;

        for (int i = 0; i < (int)piece; ++i) {
            gains[i] = tr_ramp_at(ramp, first + i);
        }
        tr_follower_hear(&state->follower, side_chain, done, piece);
        done += piece;
        state->frame += piece;
        if (state->frame == dynamics->tick_frames) {
            tick(dynamics);
        }
    }
}

void tr_dynamics_run(tr_dynamics *dynamics, const float *const in[TR_SIDES],
                     float *const out[TR_SIDES], size_t frames)
{
    const bool delayed = dynamics->kind == TR_DYNAMICS_SWELL;

    for (size_t done = 0; delayed && done < frames; done += TR_SPAN) {
        tr_predelay_run(&dynamics->lookahead, in, done,
                        (float *const[]){out[0] + done, out[1] + done},
                        tr_min_size(frames - done, TR_SPAN));
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        const float *const source = delayed ? out[side] : in[side];

        for (size_t i = 0; i < frames; ++i) {
            out[side][i] = dynamics->gains[i] * source[i];
        }
    }
}
