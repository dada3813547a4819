/*
 * (blend + feedforward z^-D) / (1 - feedback lowpass(z) z^-D) in stereo, with D swept by a sine.
 * A new delay or depth is cross-faded in, so that no chirp is left to go round the loop.
 */
#ifndef TR_DSP_EFFECTS_UNIVERSAL_COMB_H
#define TR_DSP_EFFECTS_UNIVERSAL_COMB_H

#include "base/bounds.h"
#include "dsp/effects/band_power.h"
#include "dsp/effects/loss.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct tr_universal_comb tr_universal_comb;

typedef struct {
    size_t delay; /* in frames, at least 1 */
    double depth; /* in frames each way; cut down to leave a delay of 2 */
    double sweep_hz;
    double right_phase; /* how far the right side's sweep leads, in cycles */
    double blend;
    double feedforward;
    tr_loss feedback;
    double ping_pong; /* at 1, both inputs enter on the left and each repeat changes side */
} tr_universal_comb_settings;

/* Delay and depth together stay within `longest`. Released as an arena. NULL if memory is short. */
tr_universal_comb *tr_universal_comb_new(const tr_universal_comb_settings *settings, size_t longest,
                                         double rate_hz);

TR_REALTIME void tr_universal_comb_set(tr_universal_comb *comb,
                                       const tr_universal_comb_settings *settings, bool at_once);
TR_REALTIME bool tr_universal_comb_clear(void *effect);

/* The power gain of a mono input to what the lines hold, and from there to the output. */
TR_REALTIME void tr_universal_comb_power(const tr_universal_comb_settings *settings, double rate_hz,
                                         double stored[TR_POWER_BANDS],
                                         double output[TR_POWER_BANDS]);

TR_REALTIME void tr_universal_comb_run(void *effect, const float *const in[TR_SIDES],
                                       float *const out[TR_SIDES], size_t frames);

/* Moves the modulation on, as that much silence would. */
TR_REALTIME void tr_universal_comb_skip(void *effect, size_t frames);

#endif
