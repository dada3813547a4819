/* The loop of the feedback delay network: lines, their filters, and a lossless mix. */
#ifndef TR_DSP_EFFECTS_FDN_TANK_H
#define TR_DSP_EFFECTS_FDN_TANK_H

#include "dsp/effects/fdn_filters.h"
#include "dsp/effects/shell.h"

/* What every tank of a network shares for one span. */
typedef struct {
    tr_fdn_span feed;
    tr_ramp
        cosines[TR_FDN_PAIRS]; /* each pair of lines is turned through an angle that an LFO moves */
    tr_ramp sines[TR_FDN_PAIRS];
} tr_fdn_drive;

typedef struct {
    const tr_fdn_layout *layout;
    tr_delay_line lines[TR_FDN_LINES];
    tr_glide feed_gains[TR_FDN_LINES];
    tr_fdn_filters filters;
} tr_fdn_tank;

/* `tank` starts as zeros, and is released whether or not this succeeds. `layout` outlives it. */
bool tr_fdn_tank_init(tr_fdn_tank *tank, const tr_fdn_layout *layout);
void tr_fdn_tank_release(tr_fdn_tank *tank);

/* Adds a span to `out`. */
TR_REALTIME void tr_fdn_tank_step(tr_fdn_tank *tank, const tr_fdn_drive *drive,
                                  tr_stereo_span *out);

/* Multiplies each line by its sign, then mixes them all by the orthogonal Hadamard matrix. */
TR_REALTIME void tr_fdn_mix(const float *const in[TR_FDN_LINES], const float signs[TR_FDN_LINES],
                            tr_fdn_span *out);

#endif
