/* A DC blocker and rumble filter in front of an effect. It leaves the effect's dry path whole. */
#ifndef TR_DSP_EFFECTS_RUMBLE_H
#define TR_DSP_EFFECTS_RUMBLE_H

#include "dsp/block.h"
#include "dsp/effects/cut.h"

/* To -60 dB. */
#define TR_RUMBLE_RING_S 0.1

typedef struct {
    tr_cut cut;
    tr_glide direct;        /* the gain of the effect's own dry path; its owner sets it */
    float *sides[TR_SIDES]; /* of `passed` */
    tr_block passed;
} tr_rumble_filter;

void tr_rumble_init(tr_rumble_filter *filter, double rate_hz);
TR_REALTIME void tr_rumble_clear(tr_rumble_filter *filter);

/* The effect's input, which holds until the next call on the filter. */
TR_REALTIME const float *const *tr_rumble_cut(tr_rumble_filter *filter,
                                              const float *const in[TR_SIDES], size_t frames);

/* Adds to the effect's output what the filter took from its dry path. `in` is as it was above. */
TR_REALTIME void tr_rumble_restore(tr_rumble_filter *filter, const float *const in[TR_SIDES],
                                   float *const out[TR_SIDES], size_t frames);

#endif
