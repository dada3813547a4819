/* Taking a microphone's own frequency response out of a measurement. */
#ifndef TR_ACOUSTICS_SWEEP_CALIBRATION_H
#define TR_ACOUSTICS_SWEEP_CALIBRATION_H

#include "base/audio.h"

typedef struct {
    double hz;
    double gain_db; /* how much too loud the microphone is there */
} tr_calibration_point;

/* One allocation, for free(). */
typedef struct {
    size_t count; /* 2 or more, at rising frequencies above 0 */
    tr_calibration_point points[];
} tr_calibration;

/* Straight lines over log frequency; beyond the ends, the nearest point's gain. */
double tr_calibration_gain_db(const tr_calibration *calibration, double hz);

/*
 * Filters every channel by the inverse, with minimum phase as a microphone has, and by 30 dB at
 * most. A curve of absolute levels, more than 12 dB from zero at 1 kHz, counts from its level
 * there.
 */
tr_status tr_calibration_apply(const tr_calibration *calibration, tr_audio *audio, tr_error *error);

#endif
