#include "dsp/gain.h"

#include "dsp/effects/vector.h"

const tr_block_kernels *tr_kernels = &tr_block_kernels_portable;

__attribute__((constructor)) static void choose_kernels(void)
{
    tr_kernels = TR_WIDEST_512(tr_block_kernels);
}

static void run(tr_glide *gain, bool add, const float *const in[TR_SIDES],
                float *const out[TR_SIDES], size_t frames)
{
    size_t done = 0;

    for (; done < frames && tr_glide_is_moving(gain); ++done) {
        const float now = tr_glide_next(gain);

        out[0][done] = (add ? out[0][done] : 0.0F) + now * in[0][done];
        out[1][done] = (add ? out[1][done] : 0.0F) + now * in[1][done];
    }
    for (size_t side = 0; side < TR_SIDES && !(add && gain->value == 0.0F); ++side) {
        tr_kernels->scale(gain->value, add, in[side] + done, out[side] + done, frames - done);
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
        tr_kernels->scale(gain->value / divisor->value, false, samples[side] + done,
                          samples[side] + done, frames - done);
    }
}
