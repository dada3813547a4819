/* The widest vector of floats that the including file is compiled for. */
#ifndef TR_DSP_EFFECTS_VECTOR_H
#define TR_DSP_EFFECTS_VECTOR_H

#include <string.h>

enum {
#ifdef __AVX2__
    TR_LANES = 8
#else
    TR_LANES = 4
#endif
};

typedef float tr_lanes __attribute__((vector_size(TR_LANES * sizeof(float))));

/* Neither needs an aligned address. */
static inline tr_lanes tr_lanes_load(const float *from)
{
    tr_lanes lanes;

    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

static inline void tr_lanes_store(float *to, tr_lanes lanes)
{
    memcpy(to, &lanes, sizeof lanes);
}

#endif
