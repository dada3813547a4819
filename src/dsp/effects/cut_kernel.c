/* Compiled once for each instruction set. */
#include "dsp/effects/cut.h"
#include "dsp/effects/vector.h"

typedef double doubles __attribute__((vector_size(sizeof(tr_lanes)), aligned(8), may_alias));

enum {
    LANES = sizeof(doubles) / sizeof(double),
    PARTS = (TR_CUT_TERMS + LANES - 1) / LANES,
};

void TR_KERNEL(tr_cut_leap)(tr_cut *restrict cut, float *const sides[TR_SIDES], size_t start,
                            size_t end)
{
    for (size_t i = start; i < end; i += TR_CUT_LEAP) {
        for (size_t side = 0; side < TR_SIDES; ++side) {
            float *const x = sides[side] + i;
            double *const states = cut->states[side];
            doubles sums[PARTS] = {0};

            for (size_t k = 0; k < TR_CUT_TERMS; ++k) {
                const double term = k < TR_CUT_LEAP ? (double)x[k] : states[k - TR_CUT_LEAP];

                for (size_t part = 0; part < PARTS; ++part) {
                    sums[part] += term * ((const doubles *)cut->leaps[k])[part];
                }
            }
            for (size_t k = 0; k < TR_CUT_LEAP; ++k) {
                x[k] = (float)sums[k / LANES][k % LANES];
            }
            for (size_t k = TR_CUT_LEAP; k < TR_CUT_TERMS; ++k) {
                states[k - TR_CUT_LEAP] = sums[k / LANES][k % LANES];
            }
        }
    }
}
