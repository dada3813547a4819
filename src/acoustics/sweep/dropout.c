/* A sweep in a room is nearly a pure tone at any moment, so a break in it is easy to see. */
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/job.h"

#include <float.h>
#include <stdlib.h>

enum {
    SHORTEST_GAP = 32, /* frames: a driver's shortest usual period */
    ORDER = 8,         /* of the predictor: a tone and three harmonics */
    HOPS_OF_HISTORY = 3
};

static const double JUMP = 7.0; /* times the worst prediction before it: more than noise gives */
static const double JUMP_LEVEL = 0.03; /* of the sweep's RMS: a smaller one moves no figure */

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

/*
 * Burg's method, fitted to the first `history` frames. Replaces the samples in `forward` by the
 * errors of their prediction, from frame ORDER on. `backward` starts as a copy of them.
 */
static void predict(double *restrict forward, double *restrict backward, size_t history,
                    size_t frames)
{
    for (size_t order = 1; order <= ORDER; ++order) {
        double shared = 0.0;
        double energy = DBL_MIN;

        for (size_t i = order; i < history; ++i) {
            shared += forward[i] * backward[i - order];
            energy += tr_square(forward[i]) + tr_square(backward[i - order]);
        }

        const double reflection = -2.0 * shared / energy;

        for (size_t i = order; i < frames; ++i) {
            const double miss = forward[i];

            forward[i] += reflection * backward[i - order];
            backward[i - order] += reflection * miss;
        }
    }
}

/* The first frame at which the prediction suddenly fails, or `frames`. */
static size_t first_jump(const float *samples, size_t frames, size_t hop, double least,
                         double *misses)
{
    const size_t history = HOPS_OF_HISTORY * hop;
    const size_t length = history + hop;

    for (size_t start = 0; start + length <= frames; start += hop) {
        double worst = 0.0;

        for (size_t i = 0; i < length; ++i) {
            misses[i] = misses[length + i] = (double)samples[start + i];
        }
        predict(misses, misses + length, history, length);

        /* The latest do not count as the worst yet: a jump can take a few frames. */
        for (size_t i = ORDER; i + ORDER < length; ++i) {
            const double miss = fabs(misses[i + ORDER]);

            worst = fabs(misses[i]) > worst ? fabs(misses[i]) : worst;
            if (i + ORDER >= history && miss > JUMP * worst && miss > least) {
                return start + i + ORDER;
            }
        }
    }
    return frames;
}

tr_status tr_find_break(const tr_sweep_job *job, const tr_take *take, tr_break *first,
                        tr_error *error)
{
    const size_t hop = tr_job_frames(job, TR_SHORT_BLOCK_S);
    double *const misses = calloc(hop * 2 * (HOPS_OF_HISTORY + 1), sizeof(double));

    if (!misses) {
        return tr_fail_memory(error);
    }
    *first = (tr_break){0};
    for (size_t s = 0; s < job->excitation.loudspeakers && !first->found; ++s) {
        const tr_span sweep = tr_sweep_span(job, take, s);
        const float *const samples = job->recording->samples[job->clearest] + sweep.start;
        const double least = JUMP_LEVEL * sqrt(tr_samples_power(samples, sweep.frames));
        const size_t gap = first_gap(samples, sweep.frames, least);
        const size_t frame = first_jump(samples, gap, hop, least, misses);

        /* Codecs make small clicks of their own. */
        first->is_gap = gap < sweep.frames;
        first->found =
            first->is_gap || (frame < sweep.frames && job->options->lossy_bit_rate == 0.0);
        first->time_s = (double)(sweep.start + frame) / job->recording->rate_hz;
    }
    free(misses);
    return TR_OK;
}
