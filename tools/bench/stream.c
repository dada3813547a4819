#include "stream.h"

#include "base/maths.h"
#include "material.h"
#include "table.h"
#include "timing.h"

#include <stdlib.h>
#include <string.h>

enum {
    SOURCE_FRAMES = 1024, /* short: a server's buffers are in the cache too */
    ROUNDS = 21,
    TRIALS = 3,
    ZITA_LARGEST_PARTITION = 8192,
};

/* A whole number of the largest blocks of every contender, so that all turns are equal work. */
static const double TURN_S = 262144.0 / RATE_HZ;
static const double HOPELESS =
    1.5; /* times the best load so far, with a smaller partition to come */

stream stream_new(processor taken)
{
    stream made = {.processor = taken, .source = new_noise((double)SOURCE_FRAMES / RATE_HZ)};

    if (!taken.state) {
        give_up("a contender could not be set up");
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        /* Aligned, as JACK's are. */
        made.out[side] = tr_arena_take(&made.pages, taken.period, sizeof(float));
        if (!made.out[side]) {
            give_up("out of memory");
        }
    }
    return made;
}

void stream_free(stream *playing)
{
    playing->processor.destroy(playing->processor.state);
    tr_audio_free(playing->source);
    tr_arena_release(&playing->pages);
}

void stream_make_mono(stream *playing)
{
    const tr_audio *const source = playing->source;

    memcpy(source->samples[1], source->samples[0], source->frames * sizeof(float));
}

void stream_period(stream *playing)
{
    const processor *const through = &playing->processor;
    float *const *const source = playing->source->samples;

    if (playing->at + through->period > playing->source->frames) {
        playing->at = 0;
    }
    through->run(through->state,
                 (const float *const[]){source[0] + playing->at, source[1] + playing->at},
                 playing->out, through->period);
    playing->at += through->period;
}

double stream_load(stream *playing, double seconds)
{
    const size_t periods = tr_frames(seconds, RATE_HZ) / playing->processor.period;
    const double start_s = cpu_time_s();

    for (size_t i = 0; i < periods; ++i) {
        stream_period(playing);
    }
    return (cpu_time_s() - start_s) / seconds;
}

void stream_check(const stream *playing)
{
    for (size_t side = 0; side < TR_SIDES; ++side) {
        if (!isnormal(playing->out[side][playing->processor.period - 1])) {
            give_up("a contender put out no sound");
        }
    }
}

void stream_contest(stream *streams, size_t count, double *loads)
{
    double *const turns = allocate(count * ROUNDS, sizeof(double));

    for (size_t round = 0; round < ROUNDS; ++round) {
        for (size_t i = 0; i < count; ++i) {
            turns[i * ROUNDS + round] = stream_load(&streams[i], TURN_S);
        }
    }
    for (size_t i = 0; i < count; ++i) {
        stream_check(&streams[i]);
        loads[i] = median(turns + i * ROUNDS, ROUNDS);
    }
    free(turns);
}

size_t best_zita_partition(zita_spec spec)
{
    size_t best = 0;
    double best_load = (double)INFINITY;

    spec.largest_partition = tr_min_size(ZITA_LARGEST_PARTITION, tr_power_of_two(spec.frames));
    for (; spec.largest_partition >= spec.period; spec.largest_partition /= 2) {
        stream trial = stream_new(zita_processor(&spec));
        double load = (double)INFINITY;

        for (size_t i = 0; i < TRIALS; ++i) {
            load = fmin(load, stream_load(&trial, TURN_S / 2.0));
        }
        stream_free(&trial);
        if (load < best_load) {
            best = spec.largest_partition;
            best_load = load;
        }

        /* A short response may yet be cheapest in one stage, which needs no threads. */
        if (load > HOPELESS * best_load && spec.frames > ZITA_LARGEST_PARTITION) {
            break;
        }
    }
    return best;
}
