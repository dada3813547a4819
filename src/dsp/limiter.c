#include "dsp/limiter.h"

#include "base/maths.h"

static const double HOLD_S = 0.02; /* longer than half a cycle of the lowest note */
static const double RELEASE_DB_PER_S = 80.0;

tr_limiter tr_limiter_at_rest(double rate_hz)
{
    return (tr_limiter){
        .gain = 1.0F,
        .release = (float)tr_db_to_gain(RELEASE_DB_PER_S / rate_hz),
        .hold_frames = tr_frames(HOLD_S, rate_hz),
    };
}

bool tr_limiter_run(tr_limiter *limiter, float *const samples[TR_SIDES], size_t frames, float peak)
{
    if (limiter->gain == 1.0F && peak <= TR_LIMITER_CEILING) {
        return false;
    }

    for (size_t i = 0; i < frames; ++i) {
        const float size = fmaxf(fabsf(samples[0][i]), fabsf(samples[1][i]));

        if (limiter->holding > 0) {
            --limiter->holding;
        } else {
            limiter->gain = fminf(limiter->gain * limiter->release, 1.0F);
        }
        if (size * limiter->gain > TR_LIMITER_CEILING) {
            limiter->gain = TR_LIMITER_CEILING / size;
            limiter->holding = limiter->hold_frames;
        }
        samples[0][i] *= limiter->gain;
        samples[1][i] *= limiter->gain;
    }
    return true;
}
