/* Playing through a processor as fast as it goes. */
#ifndef TR_BENCH_STREAM_H
#define TR_BENCH_STREAM_H

#include "base/audio.h"
#include "dsp/arena.h"
#include "processor.h"

/* A processor with buffers like a sound server's, and a loop of noise to fill them from. */
typedef struct {
    processor processor;
    tr_audio *source;
    size_t at;
    float *out[TR_SIDES];
    tr_arena pages;
} stream;

/* Takes the processor over. */
stream stream_new(processor taken);
void stream_free(stream *playing);

/* From now on its input has two equal sides. */
void stream_make_mono(stream *playing);

void stream_period(stream *playing);

/* Plays that much audio, and returns the CPU time over the audio's: a share of one core. */
double stream_load(stream *playing, double seconds);

/* Gives up unless the last period held sound, as a guard against timing a processor that is idle.
 */
void stream_check(const stream *playing);

/* Lets the streams take turns, and gives the median load of each. */
void stream_contest(stream *streams, size_t count, double *loads);

/* The partition size with which zita-convolver takes the least CPU. */
size_t best_zita_partition(zita_spec spec);

#endif
