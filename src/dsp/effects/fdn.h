/*
 * A feedback delay network. A diffuser without feedback turns each input sample into thousands of
 * echoes, and feeds them to a tank of 16 lines. What is modulated is the tank's mix, not its
 * delays, so the loop stays lossless and nothing bends in pitch. A second, faster tank runs only to
 * change EDT.
 */
#ifndef TR_DSP_EFFECTS_FDN_H
#define TR_DSP_EFFECTS_FDN_H

#include "base/bounds.h"
#include "dsp/effects/fdn_design.h"

typedef struct tr_fdn tr_fdn;

/* Released as an arena. NULL when memory is short. */
tr_fdn *tr_fdn_new(const tr_fdn_layout *layout, const tr_fdn_settings *settings);

TR_REALTIME void tr_fdn_set(tr_fdn *fdn, const tr_fdn_settings *settings, bool at_once);
TR_REALTIME bool tr_fdn_clear(void *effect);

/* The power gain in each of the TR_POWER_BANDS, as if it were not frozen. */
TR_REALTIME const double *tr_fdn_power(const tr_fdn *fdn);

/* The middle of the spectrum comes out about as loud as it went in. */
TR_REALTIME void tr_fdn_run(void *effect, const float *const in[TR_SIDES],
                            float *const out[TR_SIDES], size_t frames);

/* Moves the modulation on, as that much silence would. */
TR_REALTIME void tr_fdn_skip(void *effect, size_t frames);

#endif
