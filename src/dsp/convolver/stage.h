/*
 * One uniformly partitioned overlap-add stage, with a delay line of input spectra.
 *
 * A block takes two jobs, each a number of short steps. Analysis puts its spectrum in the history.
 * Synthesis sums the history's products with a kernel and transforms them back. During a change two
 * kernels are heard, so synthesis keeps its state apart, in a voice.
 */
#ifndef TR_DSP_CONVOLVER_STAGE_H
#define TR_DSP_CONVOLVER_STAGE_H

#include "dsp/convolver/layout.h"
#include "dsp/convolver/transform.h"

#include <stdint.h>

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

/* Zeros. No bins when memory is short. */
tr_spectra tr_spectra_new(const tr_transform *transform, size_t channels, size_t count,
                          tr_arena *arena);

/* The next step of a job, and the frame at which it is due. Block n starts at frame n * size. */
typedef struct {
    uint64_t block;
    size_t side;
    size_t step;
    uint64_t due;
} tr_progress;

typedef struct {
    tr_stage_layout layout;
    size_t channels; /* of a kernel */
    tr_transform transform;
    tr_spectra history;
    tr_spectra
        longer; /* the history that it is moving to, which gets each new block too; or none */
    tr_workspace workspace;
    tr_progress analysis;
} tr_stage;

typedef struct {
    tr_spectra kernel;
    uint64_t first_block;
    tr_workspace workspace;
    tr_spectra ahead;         /* what the older partitions add to each of the next blocks */
    float *overlap[TR_SIDES]; /* one block */
    float *sound[TR_SIDES];   /* two blocks: one is heard while the other is made */
    tr_progress synthesis;
} tr_stage_voice;

/* Any thread but the audio thread. Afterwards, only the stage's transform needs destroying. */

/* Constants go in `tables`, so that all in `arena` is signal. The caller gives it a history. */
tr_status tr_stage_init(tr_stage *stage, const tr_stage_layout *layout, size_t channels,
                        tr_arena *tables, tr_arena *arena, tr_error *error);

/* The spectra of a side that a history needs for a response of `frames`. */
size_t tr_stage_history_count(const tr_stage *stage, size_t frames);

tr_status tr_stage_voice_init(tr_stage_voice *voice, const tr_stage *stage, tr_arena *arena,
                              tr_error *error);

/* The audio thread. With the tiles of transform.h, these are the steps. Blocks come in order. */

/* One row of one side of a block. */
typedef struct {
    uint64_t block;
    size_t side;
    size_t row;
} tr_stage_row;

/* Puts the row in the history, once the side's tiles are in the stage's workspace. */
TR_REALTIME void tr_stage_analyse(const tr_stage *stage, const tr_stage_row *at);

/* Copies a row from the history to the longer one. */
TR_REALTIME void tr_stage_copy_row(const tr_stage *stage, const tr_stage_row *at);

/* Once for each row, before it is synthesised. It needs none of the block's own input. */
TR_REALTIME void tr_stage_work_ahead(const tr_stage *stage, const tr_stage_voice *voice,
                                     const tr_stage_row *at);

/* Sums the row and takes it back into the voice's workspace. Again, if more input has come. */
TR_REALTIME void tr_stage_synthesise(const tr_stage *stage, const tr_stage_voice *voice,
                                     const tr_stage_row *at);

#endif
