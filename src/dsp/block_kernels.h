/* The inner loops that nearly every block passes through, built for each instruction set. */
#ifndef TR_DSP_BLOCK_KERNELS_H
#define TR_DSP_BLOCK_KERNELS_H

#include "base/bounds.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    TR_LEAP = 4,
    TR_LEAP_TERMS = TR_LEAP + 2,
};

/*
 * A stereo second-order filter in block form. The terms of a leap are TR_LEAP inputs and then the
 * two states. A term's row is its part in as many outputs and the next states, padded to a vector.
 */
typedef struct {
    double rows[TR_LEAP_TERMS][8];
    double states[TR_SIDES][2];
} tr_leaps;

typedef struct {
    /* out = gain * in, or with `add`, out += gain * in */
    void (*scale)(float gain, bool add, const float *in, float *out, size_t frames);
    float (*peak)(const float *samples, size_t frames);
    /* In place, over whole leaps. */
    void (*filter)(tr_leaps *leaps, float *const sides[TR_SIDES], size_t start, size_t end);
} tr_block_kernels;

extern const tr_block_kernels tr_block_kernels_portable, tr_block_kernels_avx2,
    tr_block_kernels_avx512;

/* The widest, chosen when the library is loaded. */
extern const tr_block_kernels *tr_kernels;

#endif
