/* A plain stereo delay. A new length is cross-faded in, so that nothing bends in pitch. */
#ifndef TR_DSP_EFFECTS_PREDELAY_H
#define TR_DSP_EFFECTS_PREDELAY_H

#include "base/bounds.h"
#include "dsp/effects/delay_line.h"

typedef struct {
    tr_delay_line lines[TR_SIDES];
    size_t wanted; /* taken up when the fade in progress ends */
    size_t length;
    size_t old_length;
    tr_glide old_share;
    tr_arena own;
} tr_predelay;

/* Lengths are in frames, and it starts at 0. Its lines are cleared and released with the arena. */
tr_predelay tr_predelay_new(size_t longest, double rate_hz, tr_arena *arena);

/* The same, with an arena of its own. It is released whether or not this succeeds. */
bool tr_predelay_init(tr_predelay *predelay, size_t longest, double rate_hz);
void tr_predelay_release(tr_predelay *predelay);

TR_REALTIME void tr_predelay_set(tr_predelay *predelay, size_t length, bool at_once);
TR_REALTIME void tr_predelay_clear(tr_predelay *predelay);

/* Up to TR_SPAN frames, from `offset` in the input. */
TR_REALTIME void tr_predelay_run(tr_predelay *predelay, const float *const in[TR_SIDES],
                                 size_t offset, float *const out[TR_SIDES], size_t frames);

#endif
