#include "dsp/effects/rumble.h"

#include "dsp/gain.h"

/* Of a second-order Butterworth: it takes 0.3 dB from a five-string bass's low B. */
static const double CORNER_HZ = 16.0;

void tr_rumble_init(tr_rumble_filter *filter, double rate_hz)
{
    filter->cut = tr_cut_at(TR_LOW_CUT, true, CORNER_HZ, rate_hz);
    filter->direct = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
}

void tr_rumble_clear(tr_rumble_filter *filter)
{
    tr_cut_clear(&filter->cut);
}

const float *const *tr_rumble_cut(tr_rumble_filter *filter, const float *const in[TR_SIDES],
                                  size_t frames)
{
    for (size_t side = 0; side < TR_SIDES; ++side) {
        filter->sides[side] =
            memcpy(filter->passed.samples[side], in[side], frames * sizeof(float));
    }
    tr_cut_run(&filter->cut, filter->sides, frames);
    return tr_read_only(filter->sides);
}

void tr_rumble_restore(tr_rumble_filter *filter, const float *const in[TR_SIDES],
                       float *const out[TR_SIDES], size_t frames)
{
    if (tr_gain_rests_at(&filter->direct, 0.0F)) {
        return;
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t i = 0; i < frames; ++i) {
            filter->passed.samples[side][i] = in[side][i] - filter->passed.samples[side][i];
        }
    }
    tr_gain_add(&filter->direct, tr_read_only(filter->sides), out, frames);
}
