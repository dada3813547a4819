/* Compiled once for each instruction set. */
#include "dsp/block_kernels.h"

#include "dsp/effects/vector.h"

typedef double doubles __attribute__((vector_size(sizeof(tr_lanes)), aligned(8), may_alias));

enum {
    LANES = sizeof(doubles) / sizeof(double),
    PARTS = (TR_LEAP_TERMS + LANES - 1) / LANES,
};

static void scale(float gain, bool add, const float *in, float *out, size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        out[i] = add ? out[i] + gain * in[i] : gain * in[i];
    }
}

/* Magnitudes sort like their bit patterns, with NaN on top, and integer maxima vectorise. */
static float peak(const float *samples, size_t frames)
{
    int32_t highest = 0;
    float magnitude = 0.0F;

    for (size_t i = 0; i < frames; ++i) {
        int32_t bits = 0;

        memcpy(&bits, &samples[i], sizeof bits);
        bits &= INT32_MAX;
        highest = bits > highest ? bits : highest;
    }
    memcpy(&magnitude, &highest, sizeof magnitude);
    return magnitude;
}

static void filter(tr_leaps *restrict leaps, float *const sides[TR_SIDES], size_t start, size_t end)
{
    for (size_t i = start; i < end; i += TR_LEAP) {
        for (size_t side = 0; side < TR_SIDES; ++side) {
            float *const x = sides[side] + i;
            double *const states = leaps->states[side];
            doubles sums[PARTS] = {0};

            for (size_t k = 0; k < TR_LEAP_TERMS; ++k) {
                const double term = k < TR_LEAP ? (double)x[k] : states[k - TR_LEAP];

                for (size_t part = 0; part < PARTS; ++part) {
                    sums[part] += term * ((const doubles *)leaps->rows[k])[part];
                }
            }
            for (size_t k = 0; k < TR_LEAP; ++k) {
                x[k] = (float)sums[k / LANES][k % LANES];
            }
            for (size_t k = TR_LEAP; k < TR_LEAP_TERMS; ++k) {
                states[k - TR_LEAP] = sums[k / LANES][k % LANES];
            }
        }
    }
}

const tr_block_kernels TR_KERNEL(tr_block_kernels) = {scale, peak, filter};
