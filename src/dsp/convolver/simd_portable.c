/* Four floats at a time in the compiler's vector types: SSE2, NEON or whatever there is. */
#include "base/cpu.h"

#if defined(__aarch64__)
#include <arm_neon.h>
#endif

typedef float vector __attribute__((vector_size(16)));

static inline vector in_register(vector v)
{
    return v;
}

static inline vector multiply_add(vector a, vector b, vector c)
{
#if defined(__aarch64__)
    return vfmaq_f32(c, a, b);
#else
    return a * b + c;
#endif
}

static inline vector swap_parts(vector v)
{
    return (vector){v[1], v[0], v[3], v[2]};
}

static inline vector real_twice(vector v)
{
    return (vector){v[0], v[0], v[2], v[2]};
}

static inline vector imaginary_twice(vector v)
{
    return (vector){v[1], v[1], v[3], v[3]};
}

static inline vector join_parts(vector real, vector imaginary)
{
    return (vector){real[0], imaginary[1], real[2], imaginary[3]};
}

static inline vector conjugate(vector v)
{
    return v * (vector){1.0F, -1.0F, 1.0F, -1.0F};
}

static inline vector samples_twice(const float *samples)
{
    return (vector){samples[0], samples[0], samples[1], samples[1]};
}

static inline vector real_parts(vector low, vector high)
{
    return (vector){low[0], low[2], high[0], high[2]};
}

static inline vector imaginary_parts(vector low, vector high)
{
    return (vector){low[1], low[3], high[1], high[3]};
}

static inline vector in_order(vector parts)
{
    return parts;
}

#define TR_SIMD_NAME tr_simd_portable
#include "dsp/convolver/simd_loops.h"

const tr_simd *tr_simd_best(void)
{
#if defined(__x86_64__)
    if (tr_cpu_has_avx2()) {
        return &tr_simd_avx2;
    }
#endif
    return &tr_simd_portable;
}
