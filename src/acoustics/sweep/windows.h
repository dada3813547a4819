/* Deconvolving each take into a window that holds its linear response. */
#ifndef TR_ACOUSTICS_SWEEP_WINDOWS_H
#define TR_ACOUSTICS_SWEEP_WINDOWS_H

#include "acoustics/sweep/take.h"

typedef struct {
    const tr_excitation *excitation;
    const tr_audio *recording;
    size_t microphones; /* a channel after these is the loopback */
    size_t clearest;
    double ppm;         /* of drift, to be undone */
    double tail_s;      /* of the recording to use after each sweep */
    double bass_tail_s; /* the same under a closing marker's frequencies; no less */
} tr_division;

/* Gives each take that is still in its window and its distortion, and frees any earlier window. */
tr_status tr_divide_takes(const tr_division *division, tr_takes *takes, tr_sweep_law *law,
                          tr_error *error);

#endif
