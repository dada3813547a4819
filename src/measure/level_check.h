/* Judging the levels from the background noise and a short trial sweep. */
#ifndef TR_MEASURE_LEVEL_CHECK_H
#define TR_MEASURE_LEVEL_CHECK_H

#include "measure/settings.h"
#include "measure/status.h"

typedef struct {
    tr_level_verdict verdict;
    double peak_db;
    double range_db; /* a rough forecast for the recording; NAN when the sweep was not heard */
    char advice[TR_MESSAGE_SIZE];
} tr_level_check;

/* RMS in dBFS, of the noisiest of the first `microphones` channels. */
double tr_noise_level_db(const tr_audio *noise, size_t microphones);

/* `heard` is the recording of `trial`, and `noise` one of the room at rest. */
tr_status tr_check_level(const tr_measure_settings *settings, const tr_audio *trial,
                         const tr_audio *heard, const tr_audio *noise, tr_level_check *check,
                         tr_error *error);

#endif
