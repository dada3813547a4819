#include "dsp/effects/follower.h"

#include <math.h>

enum {
    ONSET_TICKS = 50
};

/* -100 dBFS. Nothing quieter counts as playing. */
static const float SILENCE = 1e-5F;

/* An onset is 6 dB above a valley that climbs by 120 dB a second, faster than strings beat. */
static const float ONSET_RISE = 2.0F;
static const float VALLEY_CLIMB = 1.014F;

/* Each onset lowers the reference by up to 6 dB, so it follows a player who gets softer. */
static const float REFERENCE_KEPT = 0.5F;

/* Unlike fmaxf, this is one instruction. */
static inline float larger(float a, float b)
{
    return a > b ? a : b;
}

void tr_follower_hear(tr_follower *follower, const float *const in[TR_SIDES], size_t offset,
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
static bool follow_band(tr_follower_band *band)
{
    float level = 0.0F;

    for (size_t i = 0; i < TR_FOLLOWER_WINDOW; ++i) {
        level = larger(level, band->peaks[i]);
    }

    const bool rises = level > ONSET_RISE * larger(band->valley, SILENCE);

    band->valley = rises ? level : fminf(level, VALLEY_CLIMB * band->valley);
    band->level = level;
    return rises;
}

void tr_follower_tick(tr_follower *follower)
{
    bool onset = false;

    for (size_t k = 0; k < TR_FOLLOWER_BANDS; ++k) {
        follower->bands[k].peaks[follower->oldest] = follower->heard[k];
        follower->heard[k] = 0.0F;
        onset |= follow_band(&follower->bands[k]);
    }
    follower->oldest = (follower->oldest + 1) % TR_FOLLOWER_WINDOW;

    /* One attack can rise in several steps, and counts as one onset. */
    if (onset && follower->onset_ticks == 0) {
        follower->onset_ticks = ONSET_TICKS;
        follower->reference *= REFERENCE_KEPT;
    } else if (follower->onset_ticks > 0) {
        --follower->onset_ticks;
    }
    follower->reference = larger(follower->reference, follower->bands[0].level);
}

float tr_follower_share(const tr_follower *follower)
{
    const float level = follower->bands[0].level;

    return level > SILENCE ? level / follower->reference : 0.0F;
}
