#include "dsp/gain.h"

#include <stdint.h>
#include <string.h>

void tr_gain_apply(tr_glide *gain, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                   size_t frames)
{
    size_t done = 0;

    for (; done < frames && tr_glide_is_moving(gain); ++done) {
        const float now = tr_glide_next(gain);

        out[0][done] = now * in[0][done];
        out[1][done] = now * in[1][done];
    }

    const float steady = gain->value;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t i = done; i < frames; ++i) {
            out[side][i] = steady * in[side][i];
        }
    }
}

void tr_gain_add(tr_glide *gain, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                 size_t frames)
{
    size_t done = 0;

    for (; done < frames && tr_glide_is_moving(gain); ++done) {
        const float now = tr_glide_next(gain);

        out[0][done] += now * in[0][done];
        out[1][done] += now * in[1][done];
    }

    const float steady = gain->value;

    for (size_t side = 0; side < TR_SIDES && steady != 0.0F; ++side) {
        for (size_t i = done; i < frames; ++i) {
            out[side][i] += steady * in[side][i];
        }
    }
}

/* Magnitudes sort like their bit patterns, with NaN on top, and integer maxima vectorise. */
float tr_peak(const float *samples, size_t frames)
{
    int32_t highest = 0;
    float peak = 0.0F;

    for (size_t i = 0; i < frames; ++i) {
        int32_t bits = 0;

        memcpy(&bits, &samples[i], sizeof bits);
        bits &= INT32_MAX;
        highest = bits > highest ? bits : highest;
    }
    memcpy(&peak, &highest, sizeof peak);
    return peak;
}
