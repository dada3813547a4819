/* The inner loops of combs and all-passes whose gains stand still, vectorised along time. */
#ifndef TR_DSP_EFFECTS_LOOP_KERNELS_H
#define TR_DSP_EFFECTS_LOOP_KERNELS_H

#include "dsp/glide.h"

/* A ring of exactly the delay's length: each place is read, then written. */
typedef struct {
    float *ring;
    size_t length;
    size_t at;
    tr_glide gain;
    tr_glide pole; /* of a comb's low-pass */
    float low;
} tr_loop;

typedef struct {
    /* Adds the output of undamped combs to `sum`. */
    void (*combs)(tr_loop *loops, size_t count, const float *in, float *sum, size_t frames);
    void (*allpasses)(tr_loop *loops, size_t count, float *samples, size_t frames);
} tr_loop_kernels;

extern const tr_loop_kernels tr_loop_kernels_portable;
extern const tr_loop_kernels tr_loop_kernels_avx2; /* on x86-64 only */

/* `frames` does not reach past the end of the ring. */
TR_REALTIME static inline void tr_loop_advance(tr_loop *loop, size_t frames)
{
    loop->at = loop->at + frames == loop->length ? 0 : loop->at + frames;
}

#endif
