/* The widest vector of floats that the including file is compiled for. */
#ifndef TR_DSP_EFFECTS_VECTOR_H
#define TR_DSP_EFFECTS_VECTOR_H

#include <string.h>

#ifdef __AVX2__
#include <immintrin.h>
#endif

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

/* Transposes TR_LANES rows of as many floats, each starting `offset` after its pointer. */
static inline void tr_lanes_transpose(const float *const rows[TR_LANES], size_t offset,
                                      tr_lanes columns[TR_LANES])
{
    for (size_t first = 0; first < TR_LANES; first += 4) {
        tr_lanes in[4];

#ifdef __AVX2__
        for (size_t k = 0; k < 4; ++k) {
            in[k] = _mm256_loadu2_m128(rows[k + 4] + offset + first, rows[k] + offset + first);
        }

        const tr_lanes a = _mm256_unpacklo_ps(in[0], in[1]);
        const tr_lanes b = _mm256_unpacklo_ps(in[2], in[3]);
        const tr_lanes c = _mm256_unpackhi_ps(in[0], in[1]);
        const tr_lanes d = _mm256_unpackhi_ps(in[2], in[3]);

        columns[first] = _mm256_shuffle_ps(a, b, 0x44);
        columns[first + 1] = _mm256_shuffle_ps(a, b, 0xee);
        columns[first + 2] = _mm256_shuffle_ps(c, d, 0x44);
        columns[first + 3] = _mm256_shuffle_ps(c, d, 0xee);
#else
        for (size_t k = 0; k < 4; ++k) {
            in[k] = tr_lanes_load(rows[k] + offset);
        }

        /* Compilers turn each of these into one shuffle. */
        const tr_lanes a = {in[0][0], in[1][0], in[0][1], in[1][1]};
        const tr_lanes b = {in[2][0], in[3][0], in[2][1], in[3][1]};
        const tr_lanes c = {in[0][2], in[1][2], in[0][3], in[1][3]};
        const tr_lanes d = {in[2][2], in[3][2], in[2][3], in[3][3]};

        columns[0] = (tr_lanes){a[0], a[1], b[0], b[1]};
        columns[1] = (tr_lanes){a[2], a[3], b[2], b[3]};
        columns[2] = (tr_lanes){c[0], c[1], d[0], d[1]};
        columns[3] = (tr_lanes){c[2], c[3], d[2], d[3]};
#endif
    }
}

#endif
