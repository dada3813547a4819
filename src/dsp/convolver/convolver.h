/*
 * Stereo convolution with no latency, by a response that can be changed while it rings.
 *
 * A response has 1 channel (applied to each side), 2 (left, right) or 4 (LL, LR, RL, RR, each
 * named from input to output).
 */
#ifndef TR_DSP_CONVOLVER_CONVOLVER_H
#define TR_DSP_CONVOLVER_CONVOLVER_H

#include "dsp/convolver/layout.h"

typedef struct tr_convolver tr_convolver;

/* A response in the form that one convolver multiplies by. It fits no other convolver. */
typedef struct tr_kernel tr_kernel;

/* Any thread but the audio thread. */

/* `response` fixes the channels and the rate. No pointer into it is kept. */
tr_status tr_convolver_new(const tr_convolver_spec *spec, const tr_audio *response,
                           tr_convolver **convolver, tr_error *error);

/* Frees the kernels that it still holds, too. */
void tr_convolver_free(tr_convolver *convolver);

/*
 * May be called while the convolver runs. Refuses a response with other channels than the first,
 * or longer than the capacity.
 */
tr_status tr_kernel_new(const tr_convolver *convolver, const tr_audio *response, tr_kernel **kernel,
                        tr_error *error);
void tr_kernel_free(tr_kernel *kernel);

/* The audio thread, with denormals flushed. */

/* 1 to TR_MAX_BLOCK frames. The inputs may be one buffer. The outputs overlap no input. */
TR_REALTIME void tr_convolver_run(tr_convolver *convolver, const float *const in[TR_SIDES],
                                  float *const out[TR_SIDES], size_t frames);

/*
 * Forgets a part of the input so far. Call it, and not run, until it returns true. A cross-fade is
 * then over, and the next run is as the first.
 */
TR_REALTIME bool tr_convolver_clear_step(tr_convolver *convolver);

/*
 * Takes `kernel` over and cross-fades to it, so that what is already ringing takes on the new
 * response. During a fade it waits for its turn, and before the first run it is used at once.
 * Returns the kernel that it displaced, for the caller to free elsewhere, or NULL.
 */
TR_REALTIME tr_kernel *tr_convolver_submit(tr_convolver *convolver, tr_kernel *kernel);

/*
 * Returns a kernel that has faded out, for the caller to free elsewhere, or NULL. Call it after
 * each run: the next fade does not start while one is left uncollected.
 */
TR_REALTIME tr_kernel *tr_convolver_collect(tr_convolver *convolver);

/* True from a submission until the last kernel submitted is the only one heard. */
TR_REALTIME bool tr_convolver_is_changing(const tr_convolver *convolver);

#endif
