/* Gliding gains on a stereo block, and its peak. */
#ifndef TR_DSP_GAIN_H
#define TR_DSP_GAIN_H

#include "dsp/block_kernels.h"
#include "dsp/glide.h"

TR_REALTIME static inline bool tr_gain_rests_at(const tr_glide *gain, float value)
{
    return !tr_glide_is_moving(gain) && gain->value == value;
}

/* out = gain * in. Each output may be its own input. */
TR_REALTIME void tr_gain_apply(tr_glide *gain, const float *const in[TR_SIDES],
                               float *const out[TR_SIDES], size_t frames);

/* out += gain * in. */
TR_REALTIME void tr_gain_add(tr_glide *gain, const float *const in[TR_SIDES],
                             float *const out[TR_SIDES], size_t frames);

/*
 * samples *= gain / divisor. A divisor that glides along with another gain undoes it all the way,
 * where the product of two gliding gains would overshoot.
 */
TR_REALTIME void tr_gain_divide(tr_glide *gain, tr_glide *divisor, float *const samples[TR_SIDES],
                                size_t frames);

/* The largest magnitude. If any sample is NaN, so is the result. */
TR_REALTIME static inline float tr_peak(const float *samples, size_t frames)
{
    return tr_kernels->peak(samples, frames);
}

#endif
