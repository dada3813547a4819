#include "base/maths.h"
#include "base/random.h"
#include "material.h"
#include "processor.h"
#include "table.h"

#include <stdlib.h>
#include <string.h>

enum {
    COMBS = 64,
    ALLPASSES = 16,
};

static const float GAIN = 0.8F;
static const double HIGH_CUT_HZ = 4000.0;

typedef struct {
    float *samples;
    size_t length;
    size_t at;
} line;

typedef struct {
    line combs[COMBS];
    line allpasses[ALLPASSES];
    float low_pass_gain;
    float low_pass_state;
} network;

static line new_line(tr_random *random, double shortest_ms, double longest_ms)
{
    const size_t length =
        tr_frames(tr_random_between(random, shortest_ms, longest_ms) / 1000.0, RATE_HZ);

    return (line){allocate(length, sizeof(float)), length, 0};
}

static void add_comb(line *comb, const float *in, float *sum, size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        const float delayed = comb->samples[comb->at];

        comb->samples[comb->at] = in[i] + GAIN * delayed;
        sum[i] += delayed;
        if (++comb->at == comb->length) {
            comb->at = 0;
        }
    }
}

/* First-order Butterworth, by the trapezoidal rule. */
static void low_pass(network *side, float *samples, size_t frames)
{
    float state = side->low_pass_state;

    for (size_t i = 0; i < frames; ++i) {
        const float step = (samples[i] - state) * side->low_pass_gain;

        samples[i] = state + step;
        state += 2.0F * step;
    }
    side->low_pass_state = state;
}

static void pass_all(line *allpass, float *samples, size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        const float delayed = allpass->samples[allpass->at];
        const float fed = samples[i] + GAIN * delayed;

        allpass->samples[allpass->at] = fed;
        samples[i] = delayed - GAIN * fed;
        if (++allpass->at == allpass->length) {
            allpass->at = 0;
        }
    }
}

static void run(void *state, const float *const *in, float *const *out, size_t frames)
{
    network *const sides = state;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        memset(out[side], 0, frames * sizeof(float));
        for (size_t k = 0; k < COMBS; ++k) {
            add_comb(&sides[side].combs[k], in[side], out[side], frames);
        }
        low_pass(&sides[side], out[side], frames);
        for (size_t k = 0; k < ALLPASSES; ++k) {
            pass_all(&sides[side].allpasses[k], out[side], frames);
        }
    }
}

static void destroy(void *state)
{
    network *const sides = state;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t k = 0; k < COMBS; ++k) {
            free(sides[side].combs[k].samples);
        }
        for (size_t k = 0; k < ALLPASSES; ++k) {
            free(sides[side].allpasses[k].samples);
        }
    }
    free(sides);
}

processor plain_dense_processor(size_t period)
{
    const double warped = tan(M_PI * HIGH_CUT_HZ / RATE_HZ);
    network *const sides = allocate(TR_SIDES, sizeof(network));
    tr_random random = tr_random_seeded(1);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t k = 0; k < COMBS; ++k) {
            sides[side].combs[k] = new_line(&random, 35.0, 50.0);
        }
        for (size_t k = 0; k < ALLPASSES; ++k) {
            sides[side].allpasses[k] = new_line(&random, 1.7, 5.0);
        }
        sides[side].low_pass_gain = (float)(warped / (1.0 + warped));
    }
    return (processor){sides, period, run, destroy};
}
