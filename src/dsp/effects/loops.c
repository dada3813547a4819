#include "dsp/effects/loops.h"

#include "base/cpu.h"
#include "dsp/effects/loop_kernels.h"
#include "dsp/effects/memory.h"
#include "dsp/effects/ramp.h"

enum {
    PIECE_FRAMES = 1024 /* keeps the input and the sum in the first-level cache */
};

struct tr_loops {
    const tr_loop_kernels *kernels;
    bool plain; /* known to be neither gliding nor damped */
    size_t count;
    tr_loop each[];
};

static const tr_loop_kernels *best_kernels(void)
{
#if defined(__x86_64__)
    if (tr_cpu_has_avx2()) {
        return &tr_loop_kernels_avx2;
    }
#endif
    return &tr_loop_kernels_portable;
}

tr_loops *tr_loops_new(const size_t *lengths, size_t count, double rate_hz)
{
    size_t total = 0;

    for (size_t k = 0; k < count; ++k) {
        total += lengths[k];
    }

    tr_loops *const loops =
        tr_resident_new(sizeof *loops + count * sizeof(tr_loop) + total * sizeof(float));

    if (!loops) {
        return NULL;
    }

    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz);
    float *ring = (float *)&loops->each[count];

    loops->kernels = best_kernels();
    loops->count = count;
    for (size_t k = 0; k < count; ++k) {
        loops->each[k] = (tr_loop){.ring = ring, .length = lengths[k], .gain = zero, .pole = zero};
        ring += lengths[k];
    }
    return loops;
}

void tr_loops_free(tr_loops *loops)
{
    free(loops);
}

void tr_loops_set(tr_loops *loops, size_t index, tr_loss loss, bool at_once)
{
    tr_glide_aim(&loops->each[index].gain, loss.gain, at_once);
    tr_glide_aim(&loops->each[index].pole, loss.pole, at_once);
    loops->plain = false;
}

static bool is_gliding(const tr_loop *loop)
{
    return tr_glide_is_moving(&loop->gain) || tr_glide_is_moving(&loop->pole);
}

/* Whether the kernels can take over. */
static bool is_plain(tr_loops *loops)
{
    for (size_t k = 0; !loops->plain && k < loops->count; ++k) {
        if (is_gliding(&loops->each[k]) || loops->each[k].pole.value != 0.0F) {
            return false;
        }
    }
    loops->plain = true;
    return true;
}

static void run_general_comb(tr_loop *shared, const float *in, float *sum, size_t frames)
{
    tr_loop loop = *shared; /* a copy cannot alias the samples, so it stays in registers */

    for (size_t i = 0; i < frames; ++i) {
        const float pole = tr_glide_next(&loop.pole);
        const float delayed = loop.ring[loop.at];

        loop.low = (1.0F - pole) * delayed + pole * loop.low;
        loop.ring[loop.at] = in[i] + tr_glide_next(&loop.gain) * loop.low;
        sum[i] += delayed;
        tr_loop_advance(&loop, 1);
    }
    *shared = loop;
}

void tr_loops_run_combs(tr_loops *loops, const float *in, float *out, size_t frames)
{
    for (size_t done = 0; done < frames; done += PIECE_FRAMES) {
        const size_t piece = tr_min_size(frames - done, PIECE_FRAMES);

        memset(out + done, 0, piece * sizeof *out);
        if (is_plain(loops)) {
            loops->kernels->combs(loops->each, loops->count, in + done, out + done, piece);
            continue;
        }
        for (size_t k = 0; k < loops->count; ++k) {
            run_general_comb(&loops->each[k], in + done, out + done, piece);
        }
    }
}

static void run_gliding_allpass(tr_loop *loop, float *samples, size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        const float gain = tr_glide_next(&loop->gain);
        const float delayed = loop->ring[loop->at];
        const float fed = samples[i] + gain * delayed;

        loop->ring[loop->at] = fed;
        samples[i] = delayed - gain * fed;
        tr_loop_advance(loop, 1);
    }
}

void tr_loops_run_allpasses(tr_loops *loops, float *samples, size_t frames)
{
    if (is_plain(loops)) {
        loops->kernels->allpasses(loops->each, loops->count, samples, frames);
        return;
    }
    for (size_t k = 0; k < loops->count; ++k) {
        run_gliding_allpass(&loops->each[k], samples, frames);
    }
}
