#include "dsp/gain.h"

#include <stdint.h>
#include <string.h>

/* Around a short response these loops are a fifth of the work, so x86 builds each for AVX2 too. */
#define LOOP static inline __attribute__((always_inline))
#if defined(__x86_64__)
#define WIDE static __attribute__((target("avx2")))
#define WIDEST(loop) (__builtin_cpu_supports("avx2") ? loop##_wide : loop##_plain)
#else
#define WIDE static inline __attribute__((unused))
#define WIDEST(loop) loop##_plain
#endif

LOOP void scale(float gain, bool add, const float *in, float *out, size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        out[i] = add ? out[i] + gain * in[i] : gain * in[i];
    }
}

static void scale_plain(float gain, bool add, const float *in, float *out, size_t frames)
{
    scale(gain, add, in, out, frames);
}

WIDE void scale_wide(float gain, bool add, const float *in, float *out, size_t frames)
{
    scale(gain, add, in, out, frames);
}

static void run(tr_glide *gain, bool add, const float *const in[TR_SIDES],
                float *const out[TR_SIDES], size_t frames)
{
    size_t done = 0;

    for (; done < frames && tr_glide_is_moving(gain); ++done) {
        const float now = tr_glide_next(gain);

        scale(now, add, in[0] + done, out[0] + done, 1);
        scale(now, add, in[1] + done, out[1] + done, 1);
    }
    for (size_t side = 0; side < TR_SIDES && !(add && gain->value == 0.0F); ++side) {
        WIDEST(scale)(gain->value, add, in[side] + done, out[side] + done, frames - done);
    }
}

void tr_gain_apply(tr_glide *gain, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                   size_t frames)
{
    run(gain, false, in, out, frames);
}

void tr_gain_add(tr_glide *gain, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                 size_t frames)
{
    run(gain, true, in, out, frames);
}

void tr_gain_divide(tr_glide *gain, tr_glide *divisor, float *const samples[TR_SIDES],
                    size_t frames)
{
    size_t done = 0;

    for (; done < frames && (tr_glide_is_moving(gain) || tr_glide_is_moving(divisor)); ++done) {
        const float now = tr_glide_next(gain) / tr_glide_next(divisor);

        samples[0][done] *= now;
        samples[1][done] *= now;
    }
    for (size_t side = 0; side < TR_SIDES && gain->value != divisor->value; ++side) {
        WIDEST(scale)
        (gain->value / divisor->value, false, samples[side] + done, samples[side] + done,
         frames - done);
    }
}

/* Magnitudes sort like their bit patterns, with NaN on top, and integer maxima vectorise. */
LOOP int32_t highest_bits(const float *samples, size_t frames)
{
    int32_t highest = 0;

    for (size_t i = 0; i < frames; ++i) {
        int32_t bits = 0;

        memcpy(&bits, &samples[i], sizeof bits);
        bits &= INT32_MAX;
        highest = bits > highest ? bits : highest;
    }
    return highest;
}

static int32_t highest_bits_plain(const float *samples, size_t frames)
{
    return highest_bits(samples, frames);
}

WIDE int32_t highest_bits_wide(const float *samples, size_t frames)
{
    return highest_bits(samples, frames);
}

float tr_peak(const float *samples, size_t frames)
{
    const int32_t highest = WIDEST(highest_bits)(samples, frames);
    float peak = 0.0F;

    memcpy(&peak, &highest, sizeof peak);
    return peak;
}
