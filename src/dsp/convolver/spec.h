/* What a convolver is asked to be, and the kernels that it is given. */
#ifndef TR_DSP_CONVOLVER_SPEC_H
#define TR_DSP_CONVOLVER_SPEC_H

#include "base/audio.h"

#include <stdbool.h>

/* A response in the form that one convolver multiplies by. It fits no other convolver. */
typedef struct tr_kernel tr_kernel;

void tr_kernel_free(tr_kernel *kernel);

typedef enum {
    TR_PARTITIONING_AUTO,    /* stages of growing size, from a cost model */
    TR_PARTITIONING_UNIFORM, /* one stage */
} tr_partitioning;

typedef struct {
    /*
     * The usual length of a call. Any other is right too, but costs more. 0 is offline: calls are
     * TR_MAX_BLOCK long, and work is not spread over them.
     */
    size_t block_frames;
    tr_partitioning partitioning;
    /*
     * The longest later response, or 0 if none is longer. Memory for it is taken only when it
     * comes, so it does not reach input that is over a quarter older than the responses before it
     * did.
     */
    size_t capacity_frames;
    /* How much later a response may start than the one before, and still reach all its input. */
    size_t shift_frames;
} tr_convolver_spec;

#endif
