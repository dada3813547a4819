/* Compiled once for each instruction set. */
#include "dsp/effects/loop_kernels.h"

#include "dsp/effects/vector.h"

enum {
    COMB_GROUP = 4 /* combs that share one pass over the input and the sum */
};

/* Runs up to COMB_GROUP combs until one of them wraps or fills its first grain. Returns how far. */
static inline size_t comb_span(tr_loop *loops, size_t count, const float *in, float *sum,
                               size_t frames)
{
    const float *reads[COMB_GROUP];
    float *writes[COMB_GROUP];
    float gains[COMB_GROUP];

    for (size_t k = 0; k < count; ++k) {
        writes[k] = loops[k].ring + loops[k].at;
        reads[k] = writes[k] + loops[k].lead;
        gains[k] = loops[k].gain.value;
        frames = tr_min_size(frames, loops[k].at > 0 ? loops[k].size - loops[k].at : TR_LOOP_GRAIN);
    }
    for (size_t i = 0; i < frames; i += TR_LANES) {
        const tr_lanes input = tr_lanes_load(in + i);
        tr_lanes total = tr_lanes_load(sum + i);

        for (size_t k = 0; k < count; ++k) {
            const tr_lanes delayed = tr_lanes_load(reads[k] + i);

            tr_lanes_store(writes[k] + i, input + gains[k] * delayed);
            total += delayed;
        }
        tr_lanes_store(sum + i, total);
    }
    for (size_t k = 0; k < count; ++k) {
        if (loops[k].at == 0) {
            memcpy(loops[k].ring + loops[k].size, loops[k].ring, TR_LOOP_GRAIN * sizeof(float));
        }
        loops[k].at = tr_loop_after(loops[k].at, frames, loops[k].size);
    }
    return frames;
}

static void run_combs(tr_loop *loops, size_t count, const float *in, float *sum, size_t frames)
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

/* All-passes are short and wrap often, so they wrap without a branch. */
static void run_allpasses(tr_loop *loops, size_t count, float *samples, size_t frames)
{
    for (size_t k = 0; k < count; ++k) {
        float *const ring = loops[k].ring;
        const float *const reads = ring + loops[k].lead;
        const size_t size = loops[k].size;
        const float gain = loops[k].gain.value;
        const float cosine = tr_lattice_cosine(gain);
        size_t at = loops[k].at;

        for (size_t i = 0; i < frames; i += TR_LANES) {
            const tr_lanes delayed = tr_lanes_load(reads + at);
            const tr_lanes input = tr_lanes_load(samples + i);
            const tr_lanes fed = cosine * input + gain * delayed;

            tr_lanes_store(ring + at, fed);
            tr_lanes_store(ring + tr_loop_twin(at, size), fed);
            tr_lanes_store(samples + i, cosine * delayed - gain * input);
            at = tr_loop_after(at, TR_LANES, size);
        }
        loops[k].at = at;
    }
}

const tr_loop_kernels TR_KERNEL(tr_loop_kernels) = {run_combs, run_allpasses};
