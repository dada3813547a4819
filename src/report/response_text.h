/* The frequency response of one position, or the mean of several, as Room EQ Wizard imports it. */
#ifndef TR_REPORT_RESPONSE_TEXT_H
#define TR_REPORT_RESPONSE_TEXT_H

#include "acoustics/iso3382/analysis.h"
#include "report/spectrum.h"

#include <stdbool.h>

/* Zero-initialised, it holds no position. */
typedef struct {
    size_t positions;
    tr_spectrum spectrum; /* their mean power, up to the lowest top_hz among them */
} tr_mean_response;

/* Each channel that holds an impulse response is one position. */
tr_status tr_mean_response_add(tr_mean_response *mean, const tr_audio *audio,
                               const tr_analysis *analysis, tr_error *error);

/* Rows of hertz, decibels and degrees. A mean of several positions has no phase, and gives 0. */
tr_status tr_mean_response_write(const tr_mean_response *mean, const char *path, bool force,
                                 tr_error *error);

#endif
