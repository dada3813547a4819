/* The inner loops of combs and all-passes whose gains stand still, vectorised along time. */
#ifndef TR_DSP_EFFECTS_LOOP_KERNELS_H
#define TR_DSP_EFFECTS_LOOP_KERNELS_H

#include "dsp/glide.h"

enum {
    TR_LOOP_GRAIN = 8 /* the widest vector, in frames */
};

/*
 * The ring is the delay rounded up to whole grains, so that vectors are written aligned and never
 * straddle its end. Reads do, into a copy of the first grain that follows it.
 */
typedef struct {
    float *ring;
    size_t size;
    size_t at;   /* where the next frame is written */
    size_t lead; /* it is read this much further on: the size less the delay */
    tr_glide gain;
    tr_glide pole; /* of a comb's low-pass */
    float low;
} tr_loop;

/* Both take whole grains, and loops that stand at the start of one and are at least one long. */
typedef struct {
    /* Adds the output of undamped combs to `sum`. */
    void (*combs)(tr_loop *loops, size_t count, const float *in, float *sum, size_t frames);
    void (*allpasses)(tr_loop *loops, size_t count, float *samples, size_t frames);
} tr_loop_kernels;

extern const tr_loop_kernels tr_loop_kernels_portable, tr_loop_kernels_avx2;

/* The second place to write to: in the copy, or else the same place again, which saves a branch. */
TR_REALTIME static inline size_t tr_loop_twin(size_t at, size_t size)
{
    return at + (size & -(size_t)(at < TR_LOOP_GRAIN));
}

/* `frames` does not reach past the end of the ring. */
TR_REALTIME static inline size_t tr_loop_after(size_t at, size_t frames, size_t size)
{
    return at + frames == size ? 0 : at + frames;
}

/* sqrt(1 - gain^2), in a form that stays exact near 1. */
TR_REALTIME static inline float tr_lattice_cosine(float gain)
{
    return sqrtf((1.0F - gain) * (1.0F + gain));
}

#endif
