/* What the audio thread reports about a stretch of time. */
#ifndef TR_ENGINE_METERS_H
#define TR_ENGINE_METERS_H

#include "base/bounds.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    float input_peak[TR_SIDES];  /* 1 is full scale */
    float output_peak[TR_SIDES]; /* before the limiter */
    bool limited;                /* the safety limiter turned the output down */
    double audio_s;              /* the length of the stretch */
    size_t tails;                /* earlier sounds that are still ringing out */
} tr_meters;

/* Extends a stretch by the one after it. */
static inline void tr_meters_add(tr_meters *total, const tr_meters *more)
{
    for (size_t side = 0; side < TR_SIDES; ++side) {
        total->input_peak[side] = fmaxf(total->input_peak[side], more->input_peak[side]);
        total->output_peak[side] = fmaxf(total->output_peak[side], more->output_peak[side]);
    }
    total->limited |= more->limited;
    total->audio_s += more->audio_s;
    total->tails = more->tails;
}

#endif
