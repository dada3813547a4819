/*
 * Compiled once for each instruction set. Bins stay as FFTW has them, real and imaginary parts in
 * turn, so that no pass is spent on reordering.
 */
#include "dsp/convolver/simd.h"

#include "base/maths.h"

enum {
    BINS = TR_LANES / 2
};

static inline tr_lanes load(const void *from)
{
    tr_lanes lanes = tr_lanes_load(from);

#if TR_LANES > 4
    /* GCC would sooner fetch a value again for each instruction that uses it. */
    __asm__("" : "+v"(lanes));
#endif
    return lanes;
}

/* x * factor, or with `back`, x * conj(factor). */
static inline tr_lanes times(tr_lanes x, tr_lanes factor, bool back)
{
    const tr_lanes signs = __builtin_convertvector((tr_lane() & 1) * 2 - 1, tr_lanes);
    const tr_lanes real = tr_lanes_pick(factor, factor, tr_lane() & ~1);
    const tr_lanes imaginary = tr_lanes_pick(factor, factor, tr_lane() | 1);

    return x * real + tr_lanes_swap(x) * imaginary * (back ? -signs : signs);
}

/* A sum of complex products, in a form that takes two multiply-adds a term. */
typedef struct {
    tr_lanes straight; /* re * re, im * im */
    tr_lanes crossed;  /* re * im, im * re */
} product_sum;

static inline void add_product(product_sum *sum, tr_lanes x, tr_lanes h, tr_lanes h_swapped)
{
    sum->straight += x * h;
    sum->crossed += x * h_swapped;
}

static inline tr_lanes total(product_sum sum)
{
    return tr_lanes_pick(sum.straight - tr_lanes_swap(sum.straight),
                         sum.crossed + tr_lanes_swap(sum.crossed),
                         tr_lane() + (tr_lane() & 1) * TR_LANES);
}

static void twiddle(const float *samples, const tr_tile *tile, const float complex *factors,
                    float complex *bins)
{
    const tr_tile shape = *tile;

    for (size_t run = 0; run < shape.runs; ++run, samples += shape.stride) {
        for (size_t i = 0; i < shape.width; i += TR_LANES, bins += TR_LANES, factors += TR_LANES) {
            const tr_lanes x = load(samples + i);

            tr_lanes_store(bins, tr_lanes_pick(x, x, tr_lane() / 2) * load(factors));
            tr_lanes_store(bins + BINS,
                           tr_lanes_pick(x, x, tr_lane() / 2 + BINS) * load(factors + BINS));
        }
    }
}

static void untwiddle(const float complex *bins, const float complex *factors, const tr_tile *tile,
                      const tr_overlap *overlap)
{
    const tr_tile shape = *tile;
    const tr_overlap to = *overlap;

    for (size_t first = 0; first < shape.runs * shape.stride; first += shape.stride) {
        for (size_t i = first; i < first + shape.width; i += TR_LANES) {
            const tr_lanes low = times(load(bins), load(factors), true);
            const tr_lanes high = times(load(bins + BINS), load(factors + BINS), true);

            tr_lanes_store(to.heard + i,
                           tr_lanes_pick(low, high, 2 * tr_lane()) + load(to.carried + i));
            tr_lanes_store(to.carry + i, tr_lanes_pick(low, high, 2 * tr_lane() + 1));
            bins += TR_LANES;
            factors += TR_LANES;
        }
    }
}

static void rotate(const float complex *in, const float complex *factors, bool back,
                   float complex *out, size_t bins)
{
    for (size_t i = 0; i < bins; i += BINS) {
        tr_lanes_store(out + i, times(load(in + i), load(factors + i), back));
    }
}

/* Inlined for each count, so that the loop over the partitions disappears. */
TR_INLINE void multiply_by(size_t count, const tr_products *products, const float complex *start,
                           float complex *sum)
{
    const tr_products of = *products;
    const float complex *x[TR_AHEAD_BLOCKS];

    for (size_t p = 0, slot = of.slot; p < count; ++p, slot = slot + 1 < of.slots ? slot + 1 : 0) {
        x[p] = of.history + slot * of.stride;
    }
    for (size_t bin = 0; bin < of.bins; bin += BINS) {
        product_sum terms = {0};

        TR_UNROLLED
        for (size_t p = 0; p < count; ++p) {
            const tr_lanes factor = load(of.kernel + p * of.stride + bin);

            add_product(&terms, load(x[p] + bin), factor, tr_lanes_swap(factor));
        }
        tr_lanes_store(sum + bin, start ? total(terms) + load(start + bin) : total(terms));
    }
}

static void multiply(const tr_products *products, const float complex *start, float complex *sum)
{
    TR_UNROLLED
    for (size_t count = 0; count <= TR_AHEAD_BLOCKS; ++count) {
        if (count == products->partitions) {
            multiply_by(count, products, start, sum);
        }
    }
}

/* Along the partitions each bin is a FIR filter, so the history slides through registers. */
typedef struct {
    product_sum sums[TR_AHEAD_BLOCKS];
    tr_lanes x[TR_AHEAD_BLOCKS];
} slider;

static inline void slide(slider *window, const float complex *x, const float complex *h,
                         size_t stride, size_t partitions)
{
    for (size_t p = 0; p < partitions; ++p, x += stride, h += stride) {
        const tr_lanes factor = load(h);
        const tr_lanes swapped = tr_lanes_swap(factor);

        /* Each partition is a stream of its own: too many for the hardware to follow. */
        __builtin_prefetch(h + TR_PREFETCH_BINS);
        __builtin_prefetch(x + TR_PREFETCH_BINS);
        TR_UNROLLED
        for (size_t k = TR_AHEAD_BLOCKS - 1; k > 0; --k) {
            window->x[k] = window->x[k - 1];
        }
        window->x[0] = load(x);
        TR_UNROLLED
        for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
            add_product(&window->sums[k], window->x[k], factor, swapped);
        }
    }
}

static void multiply_ahead(const tr_products *products, bool adds,
                           float complex *const sums[TR_AHEAD_BLOCKS])
{
    const tr_products of = *products;
    const size_t first = tr_min_size(of.partitions, of.slots - of.slot); /* before the ring wraps */

    for (size_t bin = 0; bin < of.bins; bin += BINS) {
        const float complex *const x = of.history + bin;
        const float complex *const h = of.kernel + bin;
        slider window = {0};

        TR_UNROLLED
        for (size_t k = 1; k < TR_AHEAD_BLOCKS; ++k) {
            const size_t newer = of.slot >= k ? of.slot - k : of.slot + of.slots - k;

            window.x[k - 1] = load(x + newer * of.stride);
        }
        slide(&window, x + of.slot * of.stride, h, of.stride, first);
        slide(&window, x, h + first * of.stride, of.stride, of.partitions - first);
        TR_UNROLLED
        for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
            const tr_lanes sum = total(window.sums[k]);

            tr_lanes_store(sums[k] + bin, adds ? sum + load(sums[k] + bin) : sum);
        }
    }
}

const tr_simd TR_KERNEL(tr_simd) = {twiddle, untwiddle, rotate, multiply, multiply_ahead};
