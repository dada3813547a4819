/* Anything that turns stereo periods into stereo periods. Shared with C++. */
#ifndef TR_BENCH_PROCESSOR_H
#define TR_BENCH_PROCESSOR_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    void *state;
    size_t period;
    void (*run)(void *state, const float *const *in, float *const *out, size_t frames);
    void (*destroy)(void *state);
} processor;

typedef struct {
    const float *const *response; /* left and right */
    size_t frames;
    size_t period;
    size_t largest_partition;
    bool paced;   /* called in real time, so that it need not wait for its threads */
    int priority; /* the calling thread's under SCHED_FIFO, or 0 */
} zita_spec;

/* zita-convolver in vector mode, with measured FFTW plans. No state if it refuses the spec. */
processor zita_processor(const zita_spec *spec);

/* The network of the dense-64 preset, one sample at a time. */
processor plain_dense_processor(size_t period);

#ifdef __cplusplus
}
#endif

#endif
