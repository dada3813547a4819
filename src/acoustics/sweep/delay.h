/* Finding and undoing a delay, to a fraction of a frame. */
#ifndef TR_ACOUSTICS_SWEEP_DELAY_H
#define TR_ACOUSTICS_SWEEP_DELAY_H

#include "base/audio.h"

/* A stretch of one channel. What lies outside the audio is silence. */
typedef struct {
    const tr_audio *audio;
    size_t channel;
    ptrdiff_t start;
} tr_passage;

typedef struct {
    double frames;    /* how much later the sound comes in the second passage than in the first */
    double deviation; /* the standard error of that */
    double likeness;  /* 1 for the same sound at any level, near 0 for unrelated ones */
} tr_delay;

/* Compares `frames` frames of each, up to `top_hz`. The first and last twentieth are faded. */
tr_status tr_delay_between(tr_passage first, tr_passage second, size_t frames, double top_hz,
                           tr_delay *delay, tr_error *error);

/* Moves all channels earlier by `frames`. What leaves at one end comes back at the other. */
tr_status tr_advance(tr_audio *audio, double frames, tr_error *error);

#endif
