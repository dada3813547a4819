/* Eight floats at a time, with AVX2 and FMA. */
#include <immintrin.h>

typedef float vector __attribute__((vector_size(32)));

/* GCC would sooner fetch a value again for each instruction that uses it. */
static inline vector in_register(vector v)
{
    __asm__("" : "+x"(v));
    return v;
}

static inline vector multiply_add(vector a, vector b, vector c)
{
    return _mm256_fmadd_ps(a, b, c);
}

/* The integer shuffle runs on more ports than the float one. */
static inline vector swap_parts(vector v)
{
    return (vector)_mm256_shuffle_epi32((__m256i)v, _MM_SHUFFLE(2, 3, 0, 1));
}

static inline vector real_twice(vector v)
{
    return _mm256_moveldup_ps(v);
}

static inline vector imaginary_twice(vector v)
{
    return _mm256_movehdup_ps(v);
}

static inline vector join_parts(vector real, vector imaginary)
{
    return _mm256_blend_ps(real, imaginary, 0xaa);
}

static inline vector conjugate(vector v)
{
    return _mm256_xor_ps(v, (vector){0.0F, -0.0F, 0.0F, -0.0F, 0.0F, -0.0F, 0.0F, -0.0F});
}

static inline vector samples_twice(const float *samples)
{
    const __m128 four = _mm_loadu_ps(samples);

    return _mm256_permutevar_ps(_mm256_set_m128(four, four),
                                _mm256_setr_epi32(0, 0, 1, 1, 2, 2, 3, 3));
}

static inline vector real_parts(vector low, vector high)
{
    return _mm256_shuffle_ps(low, high, _MM_SHUFFLE(2, 0, 2, 0));
}

static inline vector imaginary_parts(vector low, vector high)
{
    return _mm256_shuffle_ps(low, high, _MM_SHUFFLE(3, 1, 3, 1));
}

static inline vector in_order(vector parts)
{
    return (vector)_mm256_permute4x64_pd((__m256d)parts, _MM_SHUFFLE(3, 1, 2, 0));
}

#define TR_SIMD_NAME tr_simd_avx2
#include "dsp/convolver/simd_loops.h"
