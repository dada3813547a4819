#include "dsp/effects/dynamics.h"

#include "dsp/effects/shell.h"

static const double TICK_S = 0.001;

enum {
    WINDOW_TICKS = 24, /* ticks: a period of the lowest bass note, so that nothing ripples */
    BANDS = 2,         /* the signal, and its first difference, in which a pick stands out */
    ONSET_TICKS = 50,
};

/* -100 dBFS. Nothing quieter counts as playing. */
static const float SILENCE = 1e-5F;

/* An onset is 6 dB above a valley that climbs by 120 dB a second, faster than strings beat. */
static const float ONSET_RISE = 2.0F;
static const float VALLEY_CLIMB = 1.014F;

/* Each onset lowers the reference by up to 6 dB, so it follows a player who gets softer. */
static const float REFERENCE_KEPT = 0.5F;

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
    float peaks[WINDOW_TICKS];
    float level;  /* the largest of them */
    float valley; /* the level of a moment ago, from which an onset rises */
} level_band;

/* An envelope follower with onset detection. */
typedef struct {
    level_band bands[BANDS];
    float heard[BANDS]; /* the peaks of the tick under way */
    float last[TR_SIDES];
    size_t oldest;
    float reference;    /* the peak of the latest notes; a pause leaves it as it is */
    size_t onset_ticks; /* counts down from an onset, while the note's attack lasts */
} level_follower;

typedef struct {
    double first;
    double second;
} two_poles;

/* All that clearing forgets. */
typedef struct {
    level_follower follower;
    size_t frame;             /* within the tick */
    double position;          /* from 0 to 1: how far a ducker is down, or a gate open */
    double hold_s;            /* that a gate has left */
    two_poles allowed[BANDS]; /* the levels that a swell has risen to */
    two_poles gain;
    tr_ramp ramp; /* of the gain, over the tick */
} dynamics_state;

struct tr_dynamics {
    tr_arena arena;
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
    tr_dynamics *const dynamics = tr_arena_new(sizeof *dynamics, false);

    if (dynamics) {
        dynamics->lookahead = tr_predelay_new(lookahead, rate_hz, &dynamics->arena);
    }
    if (!dynamics || dynamics->arena.failed) {
        tr_arena_release(dynamics);
        return NULL;
    }
    dynamics->kind = kind;
    dynamics->still = still;
    dynamics->tick_frames = tr_frames(TICK_S, rate_hz);
    dynamics->tick_s = (double)dynamics->tick_frames / rate_hz;
    dynamics->smoothing = -expm1(-dynamics->tick_s / SMOOTHING_S[kind]);
    tr_predelay_set(&dynamics->lookahead, lookahead, true);
    reset(dynamics);
    return dynamics;
}

void tr_dynamics_set(tr_dynamics *dynamics, const tr_dynamics_settings *settings)
{
    dynamics->settings = *settings;
}

bool tr_dynamics_clear(void *effect)
{
    tr_dynamics *const dynamics = effect;

    tr_arena_clear(&dynamics->arena);
    reset(dynamics);
    return true;
}

void tr_dynamics_inherit(void *effect, const void *before)
{
    ((tr_dynamics *)effect)->state = ((const tr_dynamics *)before)->state;
}

void tr_dynamics_skip(void *effect, size_t frames)
{
    tr_dynamics *const dynamics = effect;

    dynamics->state.frame = (dynamics->state.frame + frames) % dynamics->tick_frames;
}

/* Unlike fmaxf, this is one instruction. */
static inline float larger(float a, float b)
{
    return a > b ? a : b;
}

/* Takes in frames of one tick, from `offset`. */
static void hear(level_follower *follower, const float *const in[TR_SIDES], size_t offset,
                 size_t frames)
{
    float whole = follower->heard[0];
    float treble = follower->heard[1];
    float last_left = follower->last[0];
    float last_right = follower->last[1];

    for (size_t i = offset; i < offset + frames; ++i) {
        const float left = in[0][i];
        const float right = in[1][i];

        whole = larger(whole, larger(fabsf(left), fabsf(right)));
        treble = larger(treble, larger(fabsf(left - last_left), fabsf(right - last_right)));
        last_left = left;
        last_right = right;
    }
    follower->heard[0] = whole;
    follower->heard[1] = treble;
    follower->last[0] = last_left;
    follower->last[1] = last_right;
}

/* Returns whether the band is at an onset. */
static bool follow_band(level_band *band)
{
    float level = 0.0F;

    for (size_t i = 0; i < WINDOW_TICKS; ++i) {
        level = larger(level, band->peaks[i]);
    }

    const bool rises = level > ONSET_RISE * larger(band->valley, SILENCE);

    band->valley = rises ? level : fminf(level, VALLEY_CLIMB * band->valley);
    band->level = level;
    return rises;
}

/* Ends the tick, and updates the levels, the reference and the onset. */
static void follow(level_follower *follower)
{
    bool onset = false;

    for (size_t k = 0; k < BANDS; ++k) {
        follower->bands[k].peaks[follower->oldest] = follower->heard[k];
        follower->heard[k] = 0.0F;
        onset |= follow_band(&follower->bands[k]);
    }
    follower->oldest = (follower->oldest + 1) % WINDOW_TICKS;

    /* One attack can rise in several steps, and counts as one onset. */
    if (onset && follower->onset_ticks == 0) {
        follower->onset_ticks = ONSET_TICKS;
        follower->reference *= REFERENCE_KEPT;
    } else if (follower->onset_ticks > 0) {
        --follower->onset_ticks;
    }
    follower->reference = larger(follower->reference, follower->bands[0].level);
}

/* The level over the reference is 0 in silence, and 1 at the peak of a note. */
static double above_threshold_db(const tr_dynamics *dynamics)
{
    const level_follower *const follower = &dynamics->state.follower;
    const float level = follower->bands[0].level;
    const float share = level > SILENCE ? level / follower->reference : 0.0F;

    return tr_gain_to_db((double)share) - dynamics->settings.threshold_db;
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

    for (size_t k = 0; k < BANDS; ++k) {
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

    follow(&state->follower);

    const double wanted = dynamics->still ? 1.0 : WANTED_GAIN[dynamics->kind](dynamics);
    const double end = smooth(&state->gain, wanted, dynamics->smoothing);

    state->ramp = (tr_ramp){(float)start, (float)((end - start) / (double)dynamics->tick_frames)};
    state->frame = 0;
}

void tr_dynamics_listen(void *effect, const float *const side_chain[TR_SIDES], size_t frames)
{
    tr_dynamics *const dynamics = effect;
    dynamics_state *const state = &dynamics->state;

    for (size_t done = 0; done < frames;) {
        const size_t piece = tr_min_size(frames - done, dynamics->tick_frames - state->frame);
        const tr_ramp ramp = state->ramp;
        const int first = (int)state->frame;
        float *const gains = dynamics->gains + done;

        for (int i = 0; i < (int)piece; ++i) {
            gains[i] = tr_ramp_at(ramp, first + i);
        }
        hear(&state->follower, side_chain, done, piece);
        done += piece;
        state->frame += piece;
        if (state->frame == dynamics->tick_frames) {
            tick(dynamics);
        }
    }
}

void tr_dynamics_run(void *effect, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                     size_t frames)
{
    tr_dynamics *const dynamics = effect;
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
