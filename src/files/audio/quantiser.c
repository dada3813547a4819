#include "files/audio/quantiser.h"

#include <math.h>

enum {
    DITHERED_BITS = 16,

    /*
     * The dither stops after this many samples that need no rounding. Digital silence thus stays
     * silent, and 16-bit audio that passes through untouched stays exact.
     */
    DITHER_HOLD = 256,
};

tr_quantiser tr_quantiser_for(unsigned bits, size_t channel)
{
    return (tr_quantiser){.bits = bits, .random = tr_random_seeded(channel)};
}

/* Triangular, two steps wide: the error's mean and power then do not depend on the signal. */
static double dither(tr_quantiser *quantiser, double steps)
{
    if (steps != (double)lrint(steps)) {
        quantiser->dither_left = DITHER_HOLD;
    }
    if (quantiser->dither_left == 0) {
        return 0.0;
    }
    --quantiser->dither_left;

    const uint64_t bits = tr_random_bits(&quantiser->random);

    return ((double)(uint32_t)bits - (double)(uint32_t)(bits >> 32)) * 0x1p-32;
}

static float clip(tr_quantiser *quantiser, float sample)
{
    if (isnan(sample)) {
        return 0.0F;
    }
    ++quantiser->clipped;
    quantiser->peak = fmaxf(quantiser->peak, fabsf(sample));
    return copysignf(1.0F, sample);
}

void tr_quantise(tr_quantiser *quantiser, const float *in, int32_t *out, size_t stride,
                 size_t frames)
{
    const int64_t full_scale = INT64_C(1) << (quantiser->bits - 1);
    const int64_t step = INT64_C(1) << (32 - quantiser->bits);

    for (size_t i = 0; i < frames; ++i) {
        const float sample = fabsf(in[i]) <= 1.0F ? in[i] : clip(quantiser, in[i]);
        const double steps = (double)sample * (double)full_scale;
        int64_t whole =
            llrint(quantiser->bits == DITHERED_BITS ? steps + dither(quantiser, steps) : steps);

        whole = whole < full_scale ? whole : full_scale - 1;
        whole = whole > -full_scale ? whole : -full_scale;
        out[i * stride] = (int32_t)(whole * step);
    }
}
