/* The spectra of a response's partitions. Equal responses share them. */
#ifndef TR_DSP_CONVOLVER_PARTITIONS_H
#define TR_DSP_CONVOLVER_PARTITIONS_H

#include "base/pool.h"
#include "dsp/convolver/stage.h"

typedef struct {
    tr_pool_link link;
    size_t channels;
    tr_spectra stages[TR_MAX_STAGES];
    tr_arena arena;
} tr_partitions;

/* Reads only what the audio thread never writes. NULL when memory is short. */
tr_partitions *tr_partitions_new(const tr_stack_layout *layout, const tr_stage *stages,
                                 const tr_audio *response);
void tr_partitions_free(tr_partitions *partitions);

#endif
