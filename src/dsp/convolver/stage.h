/*
 * One uniformly partitioned overlap-add stage, with a delay line of input spectra.
 *
 * A block takes two jobs, each a number of short steps. Analysis puts its spectrum in the history.
 * Synthesis sums the history's products with a kernel and transforms them back. During a change two
 * kernels are heard, so synthesis keeps its state apart, in a voice.
 *
 * The head takes all its steps within the call. A later stage spreads them over the time between a
 * block's last input and its first output.
 */
#ifndef TR_DSP_CONVOLVER_STAGE_H
#define TR_DSP_CONVOLVER_STAGE_H

#include "dsp/convolver/layout.h"
#include "dsp/convolver/transform.h"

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

/* `count` spectra for each channel. A step reads one row of them all, so those lie together. */
typedef struct {
    float complex *bins;
    size_t rows;
    size_t count;
    size_t stride; /* from a row of one spectrum to that of the next */
} tr_spectra;

static inline float complex *tr_spectra_row(const tr_spectra *spectra, size_t channel, size_t row,
                                            size_t index)
{
    return spectra->bins +
           ((channel * spectra->rows + row) * spectra->count + index) * spectra->stride;
}

size_t tr_spectra_bytes(const tr_transform *transform, size_t channels, size_t count);
tr_spectra tr_spectra_new(const tr_transform *transform, size_t channels, size_t count,
                          tr_arena *arena);

/* The next step of a job, and the frame at which it is due. Block n starts at frame n * size. */
typedef struct {
    uint64_t block;
    size_t side;
    size_t step;
    uint64_t due;
    bool mono; /* all input that the job rests on has equal sides, so the right may copy the left */
} tr_progress;

typedef struct {
    tr_stage_layout layout;
    size_t channels; /* of a kernel */
    tr_transform transform;
    tr_spectra history;
    tr_spectra longer;     /* the history that it is moving to, which gets each new block too */
    uint64_t stereo_block; /* the latest whose sides differ */
    tr_workspace workspace;
    tr_progress analysis;
} tr_stage;

typedef struct {
    const tr_stage *stage;
    tr_spectra kernel;
    uint64_t first_block;
    tr_workspace workspace;
    tr_spectra ahead;         /* what the older partitions add to each of the next blocks */
    float *overlap[TR_SIDES]; /* one block */
    float *sound[TR_SIDES];   /* two blocks: one is heard while the other is made */
    tr_progress synthesis;
} tr_stage_voice;

/* Any thread but the audio thread. Afterwards, only the stage's transform needs destroying. */

/* The caller gives it a history. */
void tr_stage_init(tr_stage *stage, const tr_stage_layout *layout, size_t channels,
                   tr_arena *arena);
tr_stage_voice tr_stage_voice_new(const tr_stage *stage, tr_arena *arena);

/* The spectra of a side that a history needs for a response of `frames`. */
size_t tr_stage_history_count(const tr_stage *stage, size_t frames);

/* The audio thread. */

/* At TR_FIRST_FRAME. */
TR_REALTIME void tr_stage_start(tr_stage *stage);

/* Copies a row of the side's block from the history to the longer one. */
TR_REALTIME void tr_stage_copy_row(const tr_stage *stage, const tr_progress *at, size_t row);

/* Analyses what is due by the span's end. The head's block is silent from there on. */
TR_REALTIME void tr_stage_listen(tr_stage *stage, const tr_input_ring *input, tr_span span);

/* Asks for the start of the spectra that a block sums. The processor follows on from there. */
TR_REALTIME void tr_stage_prefetch(const tr_stage_voice *voice, uint64_t now);

/* The head puts the span in `out`, and a later stage adds it. */
TR_REALTIME void tr_stage_play(tr_stage_voice *voice, tr_span span, float *const out[TR_SIDES]);

/* Takes up a kernel at the start of a block of the head. After TR_FIRST_FRAME, it must catch up. */
TR_REALTIME void tr_stage_join(tr_stage_voice *voice, const tr_spectra *kernel, uint64_t now);

/* Takes the span's share of the steps that are overdue. True when it is ready to play. */
TR_REALTIME bool tr_stage_catch_up(tr_stage_voice *voice, tr_span span,
                                   float *const unheard[TR_SIDES]);

#endif
