/* Glides as the effects use them: followed a span at a time. */
#ifndef TR_DSP_EFFECTS_RAMP_H
#define TR_DSP_EFFECTS_RAMP_H

#include "dsp/effects/delay_line.h"
#include "dsp/glide.h"

/* A straight piece of a glide: start + step * frame. */
typedef struct {
    float start;
    float step;
} tr_ramp;

/* Starts a fade from 1 to 0. */
TR_REALTIME static inline void tr_glide_fade_out(tr_glide *glide)
{
    tr_glide_aim(glide, 1.0, true);
    tr_glide_aim(glide, 0.0, false);
}

TR_REALTIME static inline tr_ramp tr_ramp_between(float start, float end)
{
    return (tr_ramp){start, (end - start) * (1.0F / TR_SPAN)};
}

/* The next TR_SPAN frames of the glide. */
TR_REALTIME static inline tr_ramp tr_ramp_next(tr_glide *glide)
{
    const float start = glide->value;

    return tr_ramp_between(start, tr_glide_skip(glide, TR_SPAN));
}

/* An int, because a vector of them converts to floats in one instruction. */
TR_REALTIME static inline float tr_ramp_at(tr_ramp ramp, int frame)
{
    return ramp.start + ramp.step * (float)frame;
}

/* Adds a span of `samples`, times the glide, to `sum`. */
TR_REALTIME static inline void tr_ramp_add(tr_glide *gain, const float *restrict samples,
                                           float *restrict sum)
{
    if (tr_glide_is_moving(gain)) {
        const tr_ramp ramp = tr_ramp_next(gain);

        for (int i = 0; i < TR_SPAN; ++i) {
            sum[i] += tr_ramp_at(ramp, i) * samples[i];
        }
        return;
    }

    const float steady = gain->value;

    for (int i = 0; i < TR_SPAN; ++i) {
        sum[i] += steady * samples[i];
    }
}

#endif
