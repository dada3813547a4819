/*
 * A spring reverb, after Välimäki, Parker and Abel's parametric model (2010): each spring is a
 * delay loop around a long cascade of first-order all-passes, which turns every echo into a chirp.
 * The tank runs at a fraction of the sample rate, which does the work of their stretched
 * all-passes and their low-pass. Its input is mono, like a real one's.
 */
#ifndef TR_DSP_EFFECTS_SPRING_H
#define TR_DSP_EFFECTS_SPRING_H

#include "dsp/effects/spring_design.h"

#include <stdbool.h>

typedef struct tr_spring tr_spring;

/* NULL when memory is short. */
tr_spring *tr_spring_new(const tr_spring_layout *layout, const tr_spring_settings *settings);
void tr_spring_free(tr_spring *tank);

TR_REALTIME void tr_spring_set(tr_spring *tank, const tr_spring_settings *settings, bool at_once);
TR_REALTIME void tr_spring_clear(tr_spring *tank);

/* Moves on as that much silence would, once it is silent. */
TR_REALTIME void tr_spring_skip(tr_spring *tank, size_t frames);

TR_REALTIME const tr_spring_layout *tr_spring_layout_of(const tr_spring *tank);

TR_REALTIME void tr_spring_run(tr_spring *tank, const float *const in[TR_SIDES],
                               float *const out[TR_SIDES], size_t frames);

#endif
