/* The state of a feedback delay network, and its inner loop for each instruction set. */
#ifndef TR_DSP_EFFECTS_FDN_KERNELS_H
#define TR_DSP_EFFECTS_FDN_KERNELS_H

#include "dsp/effects/fdn_design.h"
#include "dsp/effects/shell.h"

typedef enum {
    TR_FDN_SHELF_POLE,
    TR_FDN_LIFT,
    TR_FDN_GAIN, /* times 1 - pole */
    TR_FDN_POLE,
    TR_FDN_FEED_GAIN, /* of a tank: on what the diffuser adds after the filter */
    TR_FDN_COEFFICIENTS
} tr_fdn_coefficient;

/* The line in each place of a frame. The two halves are the pairs that the LFOs turn. */
static inline size_t tr_fdn_line_at(size_t place)
{
    return place < TR_FDN_PAIRS ? place : TR_FDN_LINES - 1 - (place - TR_FDN_PAIRS);
}

/* Delay lines and the filter after each, by place. Coefficients glide from `starts` to `targets`.
 */
typedef struct {
    float targets[TR_FDN_COEFFICIENTS][TR_FDN_LINES];
    float shelf_states[TR_FDN_LINES];
    float loss_states[TR_FDN_LINES];
    tr_delay_line lines[TR_FDN_LINES];
    float starts[TR_FDN_COEFFICIENTS][TR_FDN_LINES];
} tr_fdn_bank;

typedef struct {
    tr_fdn_layout layout;
    tr_delay_line inputs[TR_SIDES];
    tr_delay_line smears[TR_FDN_LINES];
    tr_fdn_bank feed;
    tr_fdn_bank late;
    tr_fdn_bank early;

    /* For the next span. */
    bool early_runs;
    tr_ramp start_share;
    float cosines[2][TR_FDN_PAIRS]; /* of each pair's angle, at its start and at its end */
    float sines[2][TR_FDN_PAIRS];
} tr_fdn_network;

/* Adds a span to `out`. */
typedef void tr_fdn_kernel(tr_fdn_network *network, const tr_stereo_span *in, tr_stereo_span *out);

TR_REALTIME tr_fdn_kernel tr_fdn_kernel_portable;
TR_REALTIME tr_fdn_kernel tr_fdn_kernel_avx2; /* on x86-64 only */

#endif
