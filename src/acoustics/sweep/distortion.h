/* The loudspeaker's harmonics, which an exponential sweep puts ahead of the linear response. */
#ifndef TR_ACOUSTICS_SWEEP_DISTORTION_H
#define TR_ACOUSTICS_SWEEP_DISTORTION_H

#include "acoustics/sweep/divider.h"

#include <stdbool.h>

enum {
    TR_DISTORTION_BANDS = 28 /* the third octaves from 20 Hz to 10 kHz */
};

/* Levels over the fundamental's. NAN where one is lost in the noise, or was not swept. */
typedef struct {
    double hz; /* of the fundamental */
    double total_db;
    double second_db;
    double third_db;
    double noise_db; /* always known: a total under this cannot be seen */
} tr_distortion_point;

typedef struct {
    size_t count;
    tr_distortion_point point[TR_DISTORTION_BANDS];
} tr_distortion_curve;

/* Amplitudes over that of the fundamental, averaged by octave between the two frequencies. */
typedef struct {
    bool known;    /* not for a sweep that is linear, very short or very narrow */
    bool in_noise; /* `total` is then only an upper bound */
    double total;  /* of harmonics 2 to 5 */
    double second;
    double third;
    double from_hz;
    double to_hz;
    tr_distortion_curve curve;
} tr_distortion;

/* The linear response peaks at frame `peak`, and `tail` frames of it were recorded in full. */
tr_status tr_measure_distortion(const tr_audio *quotient, const tr_sweep_law *law, size_t peak,
                                size_t tail, tr_distortion *distortion, tr_error *error);

#endif
