#include "dsp/effects/loops.h"

#include "base/cpu.h"
#include "dsp/effects/loop_kernels.h"

#include <string.h>

enum {
    PIECE_FRAMES = 1024 /* keeps the input and the sum in the first-level cache */
};

struct tr_loops {
    const tr_loop_kernels *kernels;
    bool plain; /* known to suit the kernels */
    size_t count;
    tr_loop each[];
};

static size_t whole_grains(size_t frames)
{
    return (frames + TR_LOOP_GRAIN - 1) / TR_LOOP_GRAIN * TR_LOOP_GRAIN;
}

tr_loops *tr_loops_new(const size_t *lengths, size_t count, double rate_hz, tr_arena *arena)
{
    const size_t head = whole_grains((sizeof(tr_loops) + count * sizeof(tr_loop)) / sizeof(float));
    size_t total = head;

    for (size_t k = 0; k < count; ++k) {
        total += whole_grains(lengths[k]) + TR_LOOP_GRAIN;
    }

    tr_loops *const loops = tr_arena_take(arena, total, sizeof(float));

    if (!loops) {
        return NULL;
    }

    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
    float *ring = (float *)loops + head;

    loops->kernels = TR_WIDEST(tr_loop_kernels);
    loops->count = count;
    for (size_t k = 0; k < count; ++k) {
        const size_t size = whole_grains(lengths[k]);

        loops->each[k] = (tr_loop){
            .ring = ring, .size = size, .lead = size - lengths[k], .gain = zero, .pole = zero};
        ring += size + TR_LOOP_GRAIN;
    }
    return loops;
}

double tr_loop_frame_ns(size_t length, bool damped)
{
    const double vectorised_ns = 0.8;
    const double scalar_ns = 8.0;

    return damped || length < TR_LOOP_GRAIN ? scalar_ns : vectorised_ns;
}

void tr_loops_set(tr_loops *loops, size_t index, tr_loss loss, bool at_once)
{
    tr_glide_aim(&loops->each[index].gain, loss.gain, at_once);
    tr_glide_aim(&loops->each[index].pole, loss.pole, at_once);
    loops->plain = false;
}

void tr_loops_clear(tr_loops *loops)
{
    for (tr_loop *loop = loops->each; loop < loops->each + loops->count; ++loop) {
        memset(loop->ring, 0, (loop->size + TR_LOOP_GRAIN) * sizeof(float));
        loop->low = 0.0F;
    }
}

void tr_loops_comb_power(const tr_loops *loops, double rate_hz, double power[TR_POWER_BANDS])
{
    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        const double chord = tr_power_band_chord(band, rate_hz);

        power[band] = 0.0;
        for (const tr_loop *loop = loops->each; loop < loops->each + loops->count; ++loop) {
            const tr_loss loss = {(double)loop->gain.target, (double)loop->pole.target};

            power[band] += tr_loop_power(tr_loss_power(loss, chord));
        }
    }
}

static bool is_plain(const tr_loop *loop)
{
    return !tr_glide_is_moving(&loop->gain) && !tr_glide_is_moving(&loop->pole) &&
           loop->pole.value == 0.0F && loop->size - loop->lead >= TR_LOOP_GRAIN;
}

typedef struct {
    size_t frames;
    bool vectorised;
} piece;

/* How much of `frames` to run next. All loops are equally far into a grain. */
static piece next_piece(tr_loops *loops, size_t frames)
{
    const size_t to_grain = whole_grains(loops->each[0].at) - loops->each[0].at;

    frames = tr_min_size(frames, PIECE_FRAMES);
    for (size_t k = 0; !loops->plain && k < loops->count; ++k) {
        if (!is_plain(&loops->each[k])) {
            return (piece){frames, false};
        }
    }
    loops->plain = true;
    if (frames < to_grain + TR_LOOP_GRAIN) {
        return (piece){frames, false};
    }
    return to_grain > 0 ? (piece){to_grain, false} : (piece){frames - frames % TR_LOOP_GRAIN, true};
}

static inline void feed(tr_loop *loop, float sample)
{
    loop->ring[loop->at] = sample;
    loop->ring[tr_loop_twin(loop->at, loop->size)] = sample;
    loop->at = tr_loop_after(loop->at, 1, loop->size);
}

static void run_comb(tr_loop *restrict loop, const float *in, float *sum, size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        const float pole = tr_glide_next(&loop->pole);
        const float delayed = loop->ring[loop->at + loop->lead];

        loop->low = (1.0F - pole) * delayed + pole * loop->low;
        feed(loop, in[i] + tr_glide_next(&loop->gain) * loop->low);
        sum[i] += delayed;
    }
}

void tr_loops_run_combs(tr_loops *loops, const float *in, float *out, size_t frames)
{
    memset(out, 0, frames * sizeof *out);
    for (size_t done = 0; done < frames;) {
        const piece next = next_piece(loops, frames - done);

        if (next.vectorised) {
            loops->kernels->combs(loops->each, loops->count, in + done, out + done, next.frames);
        }
        for (size_t k = 0; !next.vectorised && k < loops->count; ++k) {
            run_comb(&loops->each[k], in + done, out + done, next.frames);
        }
        done += next.frames;
    }
}

static void run_allpass(tr_loop *restrict loop, float *samples, size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        const float gain = tr_glide_next(&loop->gain);
        const float delayed = loop->ring[loop->at + loop->lead];
        const float cosine = tr_lattice_cosine(gain);

        feed(loop, cosine * samples[i] + gain * delayed);
        samples[i] = cosine * delayed - gain * samples[i];
    }
}

void tr_loops_run_allpasses(tr_loops *loops, float *samples, size_t frames)
{
    for (size_t done = 0; done < frames;) {
        const piece next = next_piece(loops, frames - done);

        if (next.vectorised) {
            loops->kernels->allpasses(loops->each, loops->count, samples + done, next.frames);
        }
        for (size_t k = 0; !next.vectorised && k < loops->count; ++k) {
            run_allpass(&loops->each[k], samples + done, next.frames);
        }
        done += next.frames;
    }
}
