#include "dsp/effects/taps.h"

#include "dsp/block_kernels.h"
#include "dsp/effects/delay_line.h"

typedef struct {
    size_t delay;
    tr_glide gain;
} tap;

struct tr_taps {
    tr_arena arena;
    tr_delay_line line;
    size_t count;
    tap each[];
};

tr_taps *tr_taps_new(const size_t *delays, size_t count, double rate_hz)
{
    tr_taps *const taps = tr_arena_new(sizeof *taps + count * sizeof(tap), false);
    size_t longest = 0;

    if (!taps) {
        return NULL;
    }
    taps->count = count;
    for (size_t k = 0; k < count; ++k) {
        taps->each[k] = (tap){delays[k], tr_glide_at(0.0F, TR_GLIDE_S, rate_hz)};
        longest = tr_max_size(longest, delays[k]);
    }
    taps->line = tr_delay_line_new(longest, &taps->arena);
    if (taps->arena.failed) {
        tr_taps_free(taps);
        return NULL;
    }
    return taps;
}

void tr_taps_free(tr_taps *taps)
{
    tr_arena_release((tr_arena *)taps);
}

void tr_taps_set(tr_taps *taps, size_t index, double gain, bool at_once)
{
    tr_glide_aim(&taps->each[index].gain, gain, at_once);
}

void tr_taps_clear(tr_taps *taps)
{
    tr_arena_clear(&taps->arena);
}

static void add_tap(tr_glide *gain, const float *restrict delayed, float *restrict sum,
                    size_t frames)
{
    size_t i = 0;

    for (; i < frames && tr_glide_is_moving(gain); ++i) {
        sum[i] += tr_glide_next(gain) * delayed[i];
    }
    tr_kernels->scale(gain->value, true, delayed + i, sum + i, frames - i);
}

void tr_taps_run(tr_taps *taps, float *samples, size_t frames)
{
    tr_delay_line_write(&taps->line, samples, frames);
    memset(samples, 0, frames * sizeof *samples);
    for (size_t k = 0; k < taps->count; ++k) {
        tap *const one = &taps->each[k];

        add_tap(&one->gain, tr_delay_line_back(&taps->line, frames + one->delay), samples, frames);
    }
}
