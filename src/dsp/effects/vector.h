/*
 * Vectors of floats. A kernel file is compiled once for each instruction set, with TR_LANES set by
 * the build; all other files get the four lanes of SSE2 or NEON.
 */
#ifndef TR_DSP_EFFECTS_VECTOR_H
#define TR_DSP_EFFECTS_VECTOR_H

#include "base/cpu.h"

#include <stdlib.h>
#include <string.h>

#ifndef TR_LANES
#define TR_LANES 4
#define TR_KERNEL(name) name##_portable
#elif TR_LANES == 8
#define TR_KERNEL(name) name##_avx2
#else
#define TR_KERNEL(name) name##_avx512
#endif

/* TAILROOM_SIMD=avx2 in the environment makes this false, as `portable` does. */
static inline bool tr_cpu_has_avx512(void)
{
#if defined(__x86_64__)
    const char *const choice = getenv("TAILROOM_SIMD");

    return tr_cpu_has_avx2() && __builtin_cpu_supports("avx512f") &&
           !(choice && strcmp(choice, "avx2") == 0);
#else
    return false;
#endif
}

/* As TR_WIDEST, for a kernel that is also built for AVX-512. */
#if defined(__x86_64__)
#define TR_WIDEST_512(name) (tr_cpu_has_avx512() ? &name##_avx512 : TR_WIDEST(name))
#else
#define TR_WIDEST_512(name) TR_WIDEST(name)
#endif

#define TR_INLINE static inline __attribute__((always_inline))
#define TR_UNROLLED _Pragma("GCC unroll 16")

/* Each period fetches its code anew, so less of it is faster. */
#define TR_ROLLED _Pragma("GCC unroll 1")

typedef float tr_lanes __attribute__((vector_size(TR_LANES * sizeof(float))));
typedef int tr_lane_numbers __attribute__((vector_size(sizeof(tr_lanes))));

/* Neither needs an aligned address. */
TR_INLINE tr_lanes tr_lanes_load(const void *from)
{
    tr_lanes lanes;

    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

TR_INLINE void tr_lanes_store(void *to, tr_lanes lanes)
{
    memcpy(to, &lanes, sizeof lanes);
}

/* 0, 1, 2 and so on. A pattern that is worked out from these is a constant, and so one shuffle. */
TR_INLINE tr_lane_numbers tr_lane(void)
{
    static const int NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

    return (tr_lane_numbers)tr_lanes_load(NUMBERS);
}

/* The lanes that `pattern` names. Those of `second` are numbered from TR_LANES. */
TR_INLINE tr_lanes tr_lanes_pick(tr_lanes first, tr_lanes second, tr_lane_numbers pattern)
{
#if defined(__clang__)
    tr_lanes picked = first;

    TR_UNROLLED
    for (int i = 0; i < TR_LANES; ++i) {
        picked[i] = pattern[i] < TR_LANES ? first[pattern[i]] : second[pattern[i] - TR_LANES];
    }
    return picked;
#else
    return __builtin_shuffle(first, second, pattern);
#endif
}

/* Lane 0 changes places with lane 1, lane 2 with lane 3, and so on. */
TR_INLINE tr_lanes tr_lanes_swap(tr_lanes lanes)
{
    return tr_lanes_pick(lanes, lanes, tr_lane() ^ 1);
}

#endif
