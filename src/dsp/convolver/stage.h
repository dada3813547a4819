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
tr_spectra tr_spectra_new(const tr_transform *transform, size_t channels, size_t count,
                          tr_arena *arena);

/* A job takes this many steps for each row of each side. */
enum {
    TR_ANALYSIS_STEPS = 2,  /* all tiles, then all rows */
    TR_SYNTHESIS_STEPS = 3, /* each row's work ahead and its sum, then all tiles */
};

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

/* The audio thread. Blocks come in order. */

/* Asks for the start of the spectra that a block's sums read. The processor follows from there. */
TR_REALTIME void tr_stage_prefetch(const tr_stage *stage, const tr_stage_voice *voice,
                                   uint64_t block);

/* `samples` is the side's whole block. */
TR_REALTIME void tr_stage_analyse(const tr_stage *stage, const tr_progress *at,
                                  const float *samples);

/* Copies a row of the side's block from the history to the longer one. */
TR_REALTIME void tr_stage_copy_row(const tr_stage *stage, const tr_progress *at, size_t row);

/* Work ahead needs none of the block's own input. The other steps may be taken again with more. */
static inline bool tr_stage_works_ahead(const tr_stage *stage, const tr_progress *at)
{
    return at->step < 2 * stage->transform.rows && at->step % 2 == 0;
}

/* `to` says where each side's block goes. */
TR_REALTIME void tr_stage_synthesise(const tr_stage *stage, const tr_stage_voice *voice,
                                     const tr_progress *at, const tr_overlap to[TR_SIDES]);

#endif
