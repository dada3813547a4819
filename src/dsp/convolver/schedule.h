/*
 * When a stage takes its steps. The head takes them all within the call. A later stage spreads them
 * over the time between a block's last input and its first output.
 */
#ifndef TR_DSP_CONVOLVER_SCHEDULE_H
#define TR_DSP_CONVOLVER_SCHEDULE_H

#include "dsp/convolver/stage.h"

/* Time is counted in frames. It starts here, so that there are silent blocks to look back on. */
#define TR_FIRST_FRAME (UINT64_C(1) << 40)

/* The latest input, in a ring of two of the largest blocks. */
typedef struct {
    float *samples[TR_SIDES];
    size_t frames;
    uint64_t stereo_frame; /* in the latest span whose sides differ */
} tr_input_ring;

/* Frames that lie within one block of the head. */
typedef struct {
    uint64_t start;
    size_t frames;
} tr_span;

/* The head. `block` is the span's whole block, silent past the span's end. */
TR_REALTIME void tr_head_stage_listen(tr_stage *head, const tr_input_ring *input, tr_span span,
                                      const float *const block[TR_SIDES]);
TR_REALTIME void tr_head_stage_play(const tr_stage_voice *voice, const tr_stage *head, tr_span span,
                                    float *const out[TR_SIDES]);

/* Takes up a kernel at the start of a block. Then as for a later stage, below. */
TR_REALTIME void tr_head_stage_join(tr_stage_voice *voice, const tr_stage *head,
                                    const tr_spectra *kernel, uint64_t now);
TR_REALTIME bool tr_head_stage_catch_up(const tr_stage_voice *voice, const tr_stage *head,
                                        tr_span span, float *const unheard[TR_SIDES]);

/* Later stages. */
TR_REALTIME void tr_tail_stage_start(tr_stage *stage);
TR_REALTIME void tr_tail_stage_listen(tr_stage *stage, const tr_input_ring *input, uint64_t now);

/* Adds the span to `out`, and takes the steps that are due by its end. */
TR_REALTIME void tr_tail_stage_play(tr_stage_voice *voice, const tr_stage *stage, tr_span span,
                                    float *const out[TR_SIDES]);

/* Takes up a kernel. At any time but TR_FIRST_FRAME the voice must catch up before it plays. */
TR_REALTIME void tr_tail_stage_join(tr_stage_voice *voice, const tr_stage *stage,
                                    const tr_spectra *kernel, uint64_t now);

/* Takes the span's share of the steps that are overdue. True when none are left. */
TR_REALTIME bool tr_tail_stage_catch_up(tr_stage_voice *voice, const tr_stage *stage, tr_span span);

#endif
