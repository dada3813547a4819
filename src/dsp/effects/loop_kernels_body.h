/* Compiled once for each instruction set. */
#ifndef TR_DSP_EFFECTS_LOOP_KERNELS_BODY_H
#define TR_DSP_EFFECTS_LOOP_KERNELS_BODY_H

#include "dsp/effects/loop_kernels.h"
#include "dsp/effects/vector.h"

enum {
    COMB_GROUP = 4 /* combs that share one pass over the input and the sum */
};

/* Runs up to COMB_GROUP combs until the first of them wraps, and returns how far that was. */
static inline size_t comb_span(tr_loop *loops, size_t count, const float *in, float *sum,
                               size_t frames)
{
    float *rings[COMB_GROUP];
    float gains[COMB_GROUP];
    size_t i = 0;

    for (size_t k = 0; k < count; ++k) {
        rings[k] = loops[k].ring + loops[k].at;
        gains[k] = loops[k].gain.value;
        frames = tr_min_size(frames, loops[k].length - loops[k].at);
    }
    for (; i + TR_LANES <= frames; i += TR_LANES) {
        const tr_lanes input = tr_lanes_load(in + i);
        tr_lanes total = tr_lanes_load(sum + i);

        for (size_t k = 0; k < count; ++k) {
            const tr_lanes delayed = tr_lanes_load(rings[k] + i);

            tr_lanes_store(rings[k] + i, input + gains[k] * delayed);
            total += delayed;
        }
        tr_lanes_store(sum + i, total);
    }
    for (; i < frames; ++i) {
        const float input = in[i];
        float total = sum[i];

        for (size_t k = 0; k < count; ++k) {
            total += rings[k][i];
            rings[k][i] = input + gains[k] * rings[k][i];
        }
        sum[i] = total;
    }
    for (size_t k = 0; k < count; ++k) {
        tr_loop_advance(&loops[k], frames);
    }
    return frames;
}

static inline void run_combs(tr_loop *loops, size_t count, const float *in, float *sum,
                             size_t frames)
{
    size_t k = 0;

    for (; k + COMB_GROUP <= count; k += COMB_GROUP) {
        for (size_t done = 0; done < frames;) {
            done += comb_span(&loops[k], COMB_GROUP, in + done, sum + done, frames - done);
        }
    }
    for (; k < count; ++k) {
        for (size_t done = 0; done < frames;) {
            done += comb_span(&loops[k], 1, in + done, sum + done, frames - done);
        }
    }
}

static inline size_t allpass_span(tr_loop *loop, float *samples, size_t frames)
{
    float *const ring = loop->ring + loop->at;
    const float gain = loop->gain.value;
    size_t i = 0;

    frames = tr_min_size(frames, loop->length - loop->at);
    for (; i + TR_LANES <= frames; i += TR_LANES) {
        const tr_lanes delayed = tr_lanes_load(ring + i);
        const tr_lanes fed = tr_lanes_load(samples + i) + gain * delayed;

        tr_lanes_store(ring + i, fed);
        tr_lanes_store(samples + i, delayed - gain * fed);
    }
    for (; i < frames; ++i) {
        const float delayed = ring[i];
        const float fed = samples[i] + gain * delayed;

        ring[i] = fed;
        samples[i] = delayed - gain * fed;
    }
    tr_loop_advance(loop, frames);
    return frames;
}

static inline void run_allpasses(tr_loop *loops, size_t count, float *samples, size_t frames)
{
    for (size_t k = 0; k < count; ++k) {
        for (size_t done = 0; done < frames;) {
            done += allpass_span(&loops[k], samples + done, frames - done);
        }
    }
}

#endif
