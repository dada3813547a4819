/* The convolver's inner loops, built once for each instruction set. All are real-time. */
#ifndef TR_DSP_CONVOLVER_SIMD_H
#define TR_DSP_CONVOLVER_SIMD_H

#include "dsp/effects/vector.h"

#include <complex.h>

enum {
    TR_SIMD_BINS = 16, /* every count of bins, and a tile's width, is a multiple of this */
    TR_AHEAD_BLOCKS = 4,
    TR_PREFETCH_BINS = 24, /* how far past the bins that it reads a loop may point */
};

/* Equally spaced runs of samples. The bins that go with them are contiguous. */
typedef struct {
    size_t runs;
    size_t width;
    size_t stride;
} tr_tile;

/* Overlap-add: heard = first half + carried, then carry = second half. */
typedef struct {
    float *heard;
    const float *carried;
    float *carry; /* may be `carried` */
} tr_overlap;

/* The products kernel[p] * history[(slot + p) % slots] for p below `partitions`, bin by bin. */
typedef struct {
    const float complex *kernel;
    const float complex *history; /* slot 0 */
    size_t stride;                /* in bins, from one partition or slot to the next */
    size_t slots;
    size_t slot;
    size_t partitions;
    size_t bins;
} tr_products;

typedef struct {
    /* bins = samples * factors */
    void (*twiddle)(const float *samples, const tr_tile *tile, const float complex *factors,
                    float complex *bins);
    /* Overlap-adds bins * conj(factors), whose real part is the first half. */
    void (*untwiddle)(const float complex *bins, const float complex *factors, const tr_tile *tile,
                      const tr_overlap *overlap);
    /* out = in * factors, or with `back`, in * conj(factors) */
    void (*rotate)(const float complex *in, const float complex *factors, bool back,
                   float complex *out, size_t bins);
    /* sum = start + at most TR_AHEAD_BLOCKS products. `start` may be `sum`, or NULL for zero. */
    void (*multiply)(const tr_products *products, const float complex *start, float complex *sum);
    /*
     * sums[k] gets, or with `add` gains, the products as they are with `slot` lower by k: one pass
     * over the memory serves several blocks. Its bins may be a quarter of a row.
     */
    void (*multiply_ahead)(const tr_products *products, bool add,
                           float complex *const sums[TR_AHEAD_BLOCKS]);
} tr_simd;

extern const tr_simd tr_simd_portable, tr_simd_avx2, tr_simd_avx512;

/* The fastest set that this processor runs. A quarter of the shortest row is half a 512-bit vector.
 */
static inline const tr_simd *tr_simd_best(size_t row_bins)
{
    return row_bins > TR_SIMD_BINS ? TR_WIDEST_512(tr_simd) : TR_WIDEST(tr_simd);
}

#endif
