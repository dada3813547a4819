/*
 * The loops of simd.h for any width of vector. Bins stay as FFTW has them, real and imaginary parts
 * in turn, so that no pass is spent on reordering. The including file defines TR_SIMD_NAME, the
 * type `vector`, and:
 *
 *   in_register(v)                v itself, fetched only once
 *   multiply_add(a, b, c)         a * b + c
 *   swap_parts, conjugate         of each bin
 *   real_twice, imaginary_twice   one part of each bin in both its places
 *   join_parts(a, b)              the real parts of a with the imaginary parts of b
 *   samples_twice(samples)        one sample in both places of each bin
 *   real_parts, imaginary_parts   of two vectors, in the order that in_order() puts right
 */
#include "base/maths.h"
#include "dsp/convolver/simd.h"

#include <string.h>

#define UNROLLED _Pragma("GCC unroll 8")

enum {
    FLOATS = sizeof(vector) / sizeof(float),
    BINS = FLOATS / 2,
};

static inline vector load(const void *from)
{
    vector v;

    memcpy(&v, from, sizeof v);
    return in_register(v);
}

static inline void store(void *to, vector v)
{
    memcpy(to, &v, sizeof v);
}

/* A sum of complex products, in a form that takes two multiply-adds a term. */
typedef struct {
    vector straight; /* re * re, im * im */
    vector crossed;  /* re * im, im * re */
} product_sum;

static inline void add_product(product_sum *sum, vector x, vector h, vector h_swapped)
{
    sum->straight = multiply_add(x, h, sum->straight);
    sum->crossed = multiply_add(x, h_swapped, sum->crossed);
}

static inline vector total(product_sum sum)
{
    return join_parts(sum.straight - swap_parts(sum.straight),
                      sum.crossed + swap_parts(sum.crossed));
}

static void twiddle(const float *samples, const tr_tile *tile, const float complex *factors,
                    float complex *bins)
{
    const tr_tile shape = *tile;

    for (size_t run = 0; run < shape.runs; ++run, samples += shape.stride) {
        for (size_t i = 0; i < shape.width; i += TR_SIMD_BINS) {
            UNROLLED
            for (size_t j = 0; j < TR_SIMD_BINS; j += BINS) {
                store(bins + j, samples_twice(samples + i + j) * load(factors + j));
            }
            bins += TR_SIMD_BINS;
            factors += TR_SIMD_BINS;
        }
    }
}

typedef struct {
    vector real;
    vector imaginary;
} parts;

static inline parts load_parts(const float complex *bins)
{
    const vector low = load(bins);
    const vector high = load(bins + BINS);

    return (parts){real_parts(low, high), imaginary_parts(low, high)};
}

static void untwiddle(const float complex *bins, const float complex *factors, const tr_tile *tile,
                      const tr_overlap *overlap)
{
    const tr_tile shape = *tile;
    const tr_overlap to = *overlap;

    for (size_t run = 0; run < shape.runs; ++run) {
        const size_t first = run * shape.stride;

        for (size_t i = first; i < first + shape.width; i += FLOATS) {
            const parts x = load_parts(bins);
            const parts f = load_parts(factors);
            const vector first_half = multiply_add(x.real, f.real, x.imaginary * f.imaginary);
            const vector second_half = multiply_add(x.imaginary, f.real, -(x.real * f.imaginary));

            store(to.heard + i, in_order(first_half) + load(to.carried + i));
            store(to.carry + i, in_order(second_half));
            bins += FLOATS;
            factors += FLOATS;
        }
    }
}

static void rotate(const float complex *in, const float complex *factors, float complex *out,
                   size_t bins)
{
    for (size_t i = 0; i < bins; i += BINS) {
        const vector x = load(in + i);
        const vector factor = load(factors + i);

        store(out + i, multiply_add(x, real_twice(factor),
                                    swap_parts(conjugate(x)) * imaginary_twice(factor)));
    }
}

static void rotate_back(const float complex *in, const float complex *factors, float complex *out,
                        size_t bins)
{
    for (size_t i = 0; i < bins; i += BINS) {
        const vector x = load(in + i);
        const vector factor = load(factors + i);

        store(out + i, multiply_add(x, real_twice(factor),
                                    conjugate(swap_parts(x) * imaginary_twice(factor))));
    }
}

/* Inlined for each count, so that the loop over the partitions disappears. */
static inline __attribute__((always_inline)) void multiply_by(size_t count,
                                                              const tr_products *products,
                                                              const float complex *start,
                                                              float complex *sum)
{
    const tr_products of = *products;
    const float complex *x[TR_AHEAD_BLOCKS];

    for (size_t p = 0, slot = of.slot; p < count; ++p, slot = slot + 1 < of.slots ? slot + 1 : 0) {
        x[p] = of.history + slot * of.stride;
    }
    for (size_t bin = 0; bin < of.bins; bin += BINS) {
        product_sum terms = {0};

        UNROLLED
        for (size_t p = 0; p < count; ++p) {
            const vector factor = load(of.kernel + p * of.stride + bin);

            add_product(&terms, load(x[p] + bin), factor, swap_parts(factor));
        }
        store(sum + bin, start ? total(terms) + load(start + bin) : total(terms));
    }
}

static void multiply(const tr_products *products, const float complex *start, float complex *sum)
{
    _Static_assert(TR_AHEAD_BLOCKS == 4, "there is a case for each count");

    switch (products->partitions) {
    case 4:
        multiply_by(4, products, start, sum);
        break;
    case 3:
        multiply_by(3, products, start, sum);
        break;
    case 2:
        multiply_by(2, products, start, sum);
        break;
    case 1:
        multiply_by(1, products, start, sum);
        break;
    default:
        multiply_by(0, products, start, sum);
        break;
    }
}

/* Along the partitions each bin is a FIR filter, so the history slides through registers. */
typedef struct {
    product_sum sums[TR_AHEAD_BLOCKS];
    vector x[TR_AHEAD_BLOCKS];
} slider;

static inline void slide(slider *window, const float complex *x, const float complex *h,
                         size_t stride, size_t partitions)
{
    for (size_t p = 0; p < partitions; ++p, x += stride, h += stride) {
        const vector factor = load(h);
        const vector swapped = swap_parts(factor);

        /* Each partition is a stream of its own: too many for the hardware to follow. */
        __builtin_prefetch(h + TR_PREFETCH_BINS);
        __builtin_prefetch(x + TR_PREFETCH_BINS);
        UNROLLED
        for (size_t k = TR_AHEAD_BLOCKS - 1; k > 0; --k) {
            window->x[k] = window->x[k - 1];
        }
        window->x[0] = load(x);
        UNROLLED
        for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
            add_product(&window->sums[k], window->x[k], factor, swapped);
        }
    }
}

static void multiply_ahead(const tr_products *products, bool add,
                           float complex *const sums[TR_AHEAD_BLOCKS])
{
    const tr_products of = *products;
    const size_t first = tr_min_size(of.partitions, of.slots - of.slot); /* before the ring wraps */

    for (size_t bin = 0; bin < of.bins; bin += BINS) {
        const float complex *const x = of.history + bin;
        const float complex *const h = of.kernel + bin;
        slider window = {0};

        UNROLLED
        for (size_t k = 1; k < TR_AHEAD_BLOCKS; ++k) {
            const size_t newer = of.slot >= k ? of.slot - k : of.slot + of.slots - k;

            window.x[k - 1] = load(x + newer * of.stride);
        }
        slide(&window, x + of.slot * of.stride, h, of.stride, first);
        slide(&window, x, h + first * of.stride, of.stride, of.partitions - first);
        UNROLLED
        for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
            const vector sum = total(window.sums[k]);

            store(sums[k] + bin, add ? sum + load(sums[k] + bin) : sum);
        }
    }
}

static void add_samples(const float *samples, float *sum, size_t frames)
{
    size_t i = 0;

    for (; i + FLOATS <= frames; i += FLOATS) {
        store(sum + i, load(sum + i) + load(samples + i));
    }
    for (; i < frames; ++i) {
        sum[i] += samples[i];
    }
}

const tr_simd TR_SIMD_NAME = {
    .twiddle = twiddle,
    .untwiddle = untwiddle,
    .rotate = rotate,
    .rotate_back = rotate_back,
    .multiply = multiply,
    .multiply_ahead = multiply_ahead,
    .add = add_samples,
};
