/* One filter for each line of a feedback delay network, run side by side. */
#ifndef TR_DSP_EFFECTS_FDN_FILTERS_H
#define TR_DSP_EFFECTS_FDN_FILTERS_H

#include "dsp/effects/fdn_design.h"
#include "dsp/effects/ramp.h"

typedef struct {
    float lines[TR_FDN_LINES][TR_SPAN];
} tr_fdn_span;

typedef enum {
    TR_FDN_SHELF_POLE,
    TR_FDN_LIFT,
    TR_FDN_GAIN, /* times 1 - pole */
    TR_FDN_POLE,
    TR_FDN_COEFFICIENTS
} tr_fdn_coefficient;

/* The coefficients all glide together, from `starts` to `targets`. */
typedef struct {
    float starts[TR_FDN_COEFFICIENTS][TR_FDN_LINES];
    float targets[TR_FDN_COEFFICIENTS][TR_FDN_LINES];
    tr_glide start_share;
    float shelf_states[TR_FDN_LINES];
    float loss_states[TR_FDN_LINES];
} tr_fdn_filters;

tr_fdn_filters tr_fdn_filters_at(double rate_hz);

TR_REALTIME void tr_fdn_filters_set(tr_fdn_filters *filters,
                                    const tr_fdn_filter wanted[TR_FDN_LINES], bool at_once);
TR_REALTIME void tr_fdn_filters_clear(tr_fdn_filters *filters);
TR_REALTIME void tr_fdn_filters_run(tr_fdn_filters *filters, const float *const in[TR_FDN_LINES],
                                    tr_fdn_span *out);

#endif
