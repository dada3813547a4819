/* Reading, comparing, moving and filtering stretches of audio. */
#ifndef TR_ACOUSTICS_SWEEP_PASSAGE_H
#define TR_ACOUSTICS_SWEEP_PASSAGE_H

#include "acoustics/signal/octave_levels.h"
#include "base/audio.h"
#include "dsp/fft.h"

#include <stdbool.h>

#define TR_SAME_SOUND 0.9 /* a likeness: anything else in them is 6 dB down */

/* A stretch of one channel. What lies outside the audio is silence. */
typedef struct {
    const tr_audio *audio;
    size_t channel;
    ptrdiff_t start;
} tr_passage;

/* Takes the mean of the last `quiet` frames off all of them. */
void tr_remove_end_offset(float *samples, size_t frames, size_t quiet);

/* The mean energy of `count` blocks from `first`. */
double tr_octave_mean(const tr_octave_levels *levels, size_t octave, size_t first, size_t count);

/* The lowest such mean up to block `end`. Infinite if that is too near. */
double tr_octave_floor(const tr_octave_levels *levels, size_t octave, size_t first, size_t end,
                       size_t count);

typedef struct {
    double frames;    /* how much later the sound comes in the second passage than in the first */
    double deviation; /* the standard error of that */
    double likeness;  /* 1 for the same sound at any level, near 0 for unrelated ones */
    double gain_db;   /* of the second over the first */
} tr_delay;

/* Compares `frames` frames of each, up to `top_hz`. The first and last twentieth are faded. */
tr_status tr_delay_between(tr_passage first, tr_passage second, size_t frames, double top_hz,
                           tr_delay *delay, tr_error *error);

/* Whether a shift with this standard error is both certain and large enough to do harm. */
bool tr_shift_matters(double frames, double deviation);

/* Leaves the filter's frequency response in the transform's spectrum. */
typedef void (*tr_filter_design)(const void *context, double rate_hz, tr_fft *fft);

/* In place. What moves by more than `reach` frames past one end comes in at the other. */
tr_status tr_filter_audio(tr_audio *audio, size_t reach, tr_filter_design design,
                          const void *context, tr_error *error);

/* Moves all channels earlier by `frames`, as such a filter with no reach. */
tr_status tr_advance(tr_audio *audio, double frames, tr_error *error);

#endif
