/* The spectra of a response's partitions. */
#ifndef TR_DSP_CONVOLVER_KERNEL_H
#define TR_DSP_CONVOLVER_KERNEL_H

#include "dsp/convolver/stage.h"

struct tr_kernel {
    tr_spectra stages[TR_MAX_STAGES];
    struct tr_kernel_memory *memory; /* of those spectra; equal kernels have the same */

    /* For the last stage, if the convolver's own history was too short. */
    tr_spectra history;
    tr_arena history_arena;
};

/* Reads only what the audio thread never writes. */
tr_status tr_kernel_build(const tr_stack_layout *layout, const tr_stage *stages,
                          const tr_audio *response, tr_kernel **kernel, tr_error *error);

#endif
