/* A value that moves to its target along an S-curve, and then equals it exactly. */
#ifndef TR_DSP_GLIDE_H
#define TR_DSP_GLIDE_H

#include "base/maths.h"

#include <tailroom/status.h>

#define TR_GLIDE_S 0.03

typedef struct {
    float value;
    float start;
    float target;
    size_t length; /* in frames */
    size_t left;
} tr_glide;

static inline tr_glide tr_glide_at(float value, double seconds, double rate_hz)
{
    return (tr_glide){value, value, value, tr_max_size(tr_frames(seconds, rate_hz), 1), 0};
}

TR_REALTIME static inline void tr_glide_to(tr_glide *glide, float target)
{
    if (target != glide->target) {
        glide->start = glide->value;
        glide->target = target;
        glide->left = glide->length;
    }
}

TR_REALTIME static inline bool tr_glide_is_moving(const tr_glide *glide)
{
    return glide->left > 0;
}

/* Moves on by `frames`, and returns the value there. */
TR_REALTIME static inline float tr_glide_skip(tr_glide *glide, size_t frames)
{
    if (glide->left > 0) {
        glide->left -= tr_min_size(frames, glide->left);

        /* Smoothstep. */
        const float x = (float)glide->left / (float)glide->length;

        glide->value = glide->target + (glide->start - glide->target) * x * x * (3.0F - 2.0F * x);
    }
    return glide->value;
}

TR_REALTIME static inline float tr_glide_next(tr_glide *glide)
{
    return tr_glide_skip(glide, 1);
}

/* Glides to `target`, or jumps there. */
TR_REALTIME static inline void tr_glide_aim(tr_glide *glide, double target, bool at_once)
{
    tr_glide_to(glide, (float)target);
    if (at_once) {
        tr_glide_skip(glide, glide->left);
    }
}

/* Starts a fade from 1 to 0. */
TR_REALTIME static inline void tr_glide_fade_out(tr_glide *glide)
{
    tr_glide_aim(glide, 1.0, true);
    tr_glide_aim(glide, 0.0, false);
}

#endif
