/* Seeded random numbers. Presets store seeds, so the sequence is part of the preset format. */
#ifndef TR_BASE_RANDOM_H
#define TR_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} tr_random;

static inline tr_random tr_random_seeded(uint64_t seed)
{
    return (tr_random){seed};
}

/* SplitMix64. */
static inline uint64_t tr_random_bits(tr_random *random)
{
    random->state += UINT64_C(0x9e3779b97f4a7c15);

    uint64_t bits = random->state;

    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* From `low` up to, but not including, `high`. */
static inline double tr_random_between(tr_random *random, double low, double high)
{
    return low + (high - low) * (double)(tr_random_bits(random) >> 11) * 0x1p-53;
}

/* Gaussian, with a mean of 0 and a deviation of 1. */
double tr_random_normal(tr_random *random);

#endif
