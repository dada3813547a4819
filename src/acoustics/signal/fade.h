/* Raised-cosine fades. */
#ifndef TR_ACOUSTICS_SIGNAL_FADE_H
#define TR_ACOUSTICS_SIGNAL_FADE_H

#include "base/maths.h"

/* At frame `at` of `frames`, which rise over the first `in` and fall over the last `out`. */
static inline double tr_fade_gain(size_t at, size_t frames, size_t in, size_t out)
{
    double gain = 1.0;

    if (at < in) {
        gain *= tr_square(sin(M_PI_2 * (double)at / (double)in));
    }
    if (frames - at <= out) {
        gain *= tr_square(sin(M_PI_2 * (double)(frames - 1 - at) / (double)out));
    }
    return gain;
}

static inline void tr_fade_ends(float *samples, size_t frames, size_t in, size_t out)
{
    for (size_t i = 0; i < frames; ++i) {
        samples[i] *= (float)tr_fade_gain(i, frames, in, out);
    }
}

#endif
