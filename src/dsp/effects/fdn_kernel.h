/* The state of a feedback delay network, and its inner loop for each instruction set. */
#ifndef TR_DSP_EFFECTS_FDN_KERNEL_H
#define TR_DSP_EFFECTS_FDN_KERNEL_H

#include "dsp/block.h"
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

/* The line in each place of a frame. Places 0 and 1, 2 and 3 and so on are turned by one LFO. */
static inline size_t tr_fdn_line_at(size_t place)
{
    return place % 2 == 0 ? place / 2 : TR_FDN_LINES - 1 - place / 2;
}

/* The filter after each line, by place. Coefficients glide from `starts` to `targets`. */
typedef struct {
    alignas(TR_CACHE_LINE) float targets[TR_FDN_COEFFICIENTS][TR_FDN_LINES];
    float shelf_states[TR_FDN_LINES];
    float loss_states[TR_FDN_LINES];
    float starts[TR_FDN_COEFFICIENTS][TR_FDN_LINES];
} tr_fdn_filters;

/*
 * All lines lie end to end in one ring, so one cursor moves them, and each writes over what its
 * neighbour has just read. The early tank has a ring of its own, which stands still while it rests.
 */
typedef struct {
    /* How far behind the cursor. Reads that lead to filters are by place, and all else by line. */
    uint32_t writes[TR_FDN_STAGES][TR_FDN_LINES];
    uint32_t reads[TR_FDN_STAGES][TR_FDN_LINES];
    float gains[TR_FDN_STAGES][TR_FDN_LINES]; /* of what is read, by line */

    /* For the next span: each place's share of itself and of its partner, at both ends. */
    float cosines[2][TR_FDN_LINES];
    float sines[2][TR_FDN_LINES];
    tr_ramp start_share;
    bool early_runs;

    tr_delay_line ring;
    tr_delay_line early_ring;
    tr_fdn_filters feed;
    tr_fdn_filters late;
    tr_fdn_filters early;
} tr_fdn_network;

/* Adds a span to `out`. */
typedef void tr_fdn_step(tr_fdn_network *network, const tr_stereo_span *in, tr_stereo_span *out);

TR_REALTIME tr_fdn_step tr_fdn_step_portable, tr_fdn_step_avx2, tr_fdn_step_avx512;

#endif
