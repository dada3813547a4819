#include "acoustics/sweep/faults.h"

#include "acoustics/signal/levels.h"
#include "base/maths.h"

#include <string.h>

enum {

    SHORTEST_GAP = 32,
    ORDER = 8, /* of the predictor */
    HOPS_OF_HISTORY = 3,
    CHUNK = 256 /* frames that are worked on together, so that the loops vectorise */
};

static const double HOP_S = 0.02;           /* the sweep's pitch hardly moves within it */
static const double JUMP = 7.0;             /* times the worst prediction before it */
static const double JUMP_LEVEL = 0.03;      /* of the sweep's RMS */
static const double PREDICTOR_NOISE = 1e-9; /* keeps the equations solvable for a pure tone */

/* A run of zeros straight after sound. Returns `frames` for none. */
static size_t first_gap(const float *samples, size_t frames, double sound)
{
    size_t zeros = 0;

    for (size_t i = SHORTEST_GAP; i < frames; ++i) {
        zeros = samples[i] == 0.0F ? zeros + 1 : 0;

        const size_t start = i + 1 - zeros;

        if (zeros == SHORTEST_GAP &&
            tr_samples_peak(samples + start - SHORTEST_GAP, SHORTEST_GAP) > sound) {
            return start;
        }
    }
    return frames;
}

/* Of a windowed stretch. */
static void autocorrelate(const float *samples, size_t frames, double correlation[ORDER + 1])
{
    const double step = 2.0 / (double)frames;
    double windowed[ORDER + CHUNK] = {0.0};
    double sums[ORDER + 1] = {0.0}; /* from the longest lag down */

    for (size_t start = 0; start < frames; start += CHUNK) {
        const int count = (int)tr_min_size(CHUNK, frames - start);

        memcpy(windowed, windowed + CHUNK, ORDER * sizeof(double));
        for (int i = 0; i < count; ++i) {
            const double place = step * ((double)start + i) - 1.0;

            windowed[ORDER + i] = (double)(samples + start)[i] * tr_square(1.0 - place * place);
        }
        for (int i = 0; i < count; ++i) {
            for (int k = 0; k <= ORDER; ++k) {
                sums[k] += windowed[ORDER + i] * windowed[i + k];
            }
        }
    }
    for (size_t lag = 0; lag <= ORDER; ++lag) {
        correlation[lag] = sums[ORDER - lag];
    }
}

/* Linear prediction by Levinson and Durbin's recursion. */
static void fit_predictor(const float *samples, size_t frames, double taps[ORDER + 1])
{
    double correlation[ORDER + 1];

    autocorrelate(samples, frames, correlation);

    double unexplained = correlation[0] * (1.0 + PREDICTOR_NOISE);

    for (size_t order = 1; order <= ORDER && unexplained > 0.0; ++order) {
        double reflection = 0.0;

        for (size_t j = 0; j < order; ++j) {
            reflection -= taps[j] * correlation[order - j] / unexplained;
        }
        for (size_t j = 0; 2 * j <= order; ++j) {
            const double front = taps[j];
            const double back = taps[order - j];

            taps[j] = front + reflection * back;
            taps[order - j] = back + reflection * front;
        }
        unexplained *= 1.0 - reflection * reflection;
    }
}

/* For up to CHUNK frames from ORDER frames into `samples`. */
static void predict(const float *samples, size_t count, const double taps[ORDER + 1],
                    double misses[CHUNK])
{
    double wide[ORDER + CHUNK] = {0.0};

    for (size_t i = 0; i < ORDER + count; ++i) {
        wide[i] = (double)samples[i];
    }
    for (size_t i = 0; i < count; ++i) {
        double miss = 0.0;

        for (size_t j = 0; j <= ORDER; ++j) {
            miss += taps[j] * wide[ORDER + i - j];
        }
        misses[i] = fabs(miss);
    }
}

/*
 * A sweep in a room is nearly a pure tone at any moment, and so easy to predict. Returns the frame
 * after `history` at which the prediction suddenly fails, or 0.
 */
static size_t first_jump(const float *samples, size_t history, size_t frames, double least)
{
    double taps[ORDER + 1] = {1.0};
    double misses[ORDER + CHUNK] = {0.0};
    double worst = 0.0;

    fit_predictor(samples, history, taps);
    for (size_t start = ORDER; start < frames; start += CHUNK) {
        const size_t count = tr_min_size(CHUNK, frames - start);

        memcpy(misses, misses + CHUNK, ORDER * sizeof(double));
        predict(samples + start - ORDER, count, taps, misses + ORDER);

        /* The latest do not count as the worst yet: a jump can take a few frames. */
        for (size_t i = 0; i < count; ++i) {
            const double miss = misses[ORDER + i];

            worst = misses[i] > worst ? misses[i] : worst;
            if (start + i >= history && miss > JUMP * worst && miss > least) {
                return start + i;
            }
        }
    }
    return 0;
}

tr_break_kind tr_find_break(const float *samples, size_t frames, double rate_hz, size_t *frame)
{
    const double least = JUMP_LEVEL * sqrt(tr_samples_power(samples, frames));
    const size_t hop = tr_frames(HOP_S, rate_hz);
    const size_t history = HOPS_OF_HISTORY * hop;
    const size_t gap = first_gap(samples, frames, least);

    *frame = gap;
    for (size_t start = 0; start + history + hop <= *frame; start += hop) {
        const size_t jump = first_jump(samples + start, history, history + hop, least);

        if (jump > 0) {
            *frame = start + jump;
        }
    }
    if (gap < frames) {
        return TR_BREAK_GAP;
    }
    return *frame < frames ? TR_BREAK_JUMP : TR_BREAK_NONE;
}
