#include "dsp/effects/predelay.h"

tr_predelay tr_predelay_new(size_t longest, double rate_hz, tr_arena *arena)
{
    return (tr_predelay){
        .lines = {tr_delay_line_new(longest, arena), tr_delay_line_new(longest, arena)},
        .old_share = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz),
    };
}

bool tr_predelay_init(tr_predelay *predelay, size_t longest, double rate_hz)
{
    tr_arena own = {0};

    *predelay = tr_predelay_new(longest, rate_hz, &own);
    predelay->own = own;
    return !own.failed;
}

void tr_predelay_release(tr_predelay *predelay)
{
    tr_arena_release(&predelay->own);
}

void tr_predelay_set(tr_predelay *predelay, size_t length, bool at_once)
{
    predelay->wanted = length;
    if (at_once) {
        predelay->length = length;
    }
}

void tr_predelay_clear(tr_predelay *predelay)
{
    tr_arena_clear(&predelay->own);
    tr_glide_aim(&predelay->old_share, 0.0, true);
}

/* One frame, written `back` frames ago. */
static void fade(tr_predelay *predelay, size_t back, float *const out[TR_SIDES], size_t index)
{
    if (!tr_glide_is_moving(&predelay->old_share) && predelay->wanted != predelay->length) {
        predelay->old_length = predelay->length;
        predelay->length = predelay->wanted;
        tr_glide_fade_out(&predelay->old_share);
    }

    const float share = tr_glide_next(&predelay->old_share);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        const float fresh = *tr_delay_line_back(&predelay->lines[side], back + predelay->length);
        const float old = *tr_delay_line_back(&predelay->lines[side], back + predelay->old_length);

        out[side][index] = fresh + share * (old - fresh);
    }
}

void tr_predelay_run(tr_predelay *predelay, const float *const in[TR_SIDES], size_t offset,
                     float *const out[TR_SIDES], size_t frames)
{
    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_delay_line *const line = &predelay->lines[side];

        tr_delay_line_write(line, in[side] + offset, frames);
        memcpy(out[side], tr_delay_line_back(line, frames + predelay->length),
               frames * sizeof(float));
    }
    if (tr_glide_is_moving(&predelay->old_share) || predelay->wanted != predelay->length) {
        for (size_t i = 0; i < frames; ++i) {
            fade(predelay, frames - i, out, i);
        }
    }
}
