/*
 * A microphone's calibration file: rows of frequency and dB, with any further columns, title lines
 * and comments. The caller frees the result with free().
 */
#ifndef TR_MEASURE_CALIBRATION_FILE_H
#define TR_MEASURE_CALIBRATION_FILE_H

#include "acoustics/sweep/calibration.h"

/* Errors name the file and the line. */
tr_status tr_calibration_read(const char *path, tr_calibration **calibration, tr_error *error);

/* The same for text from tr_text_decode. */
tr_status tr_calibration_parse(const char *text, tr_calibration **calibration, tr_error *error);

#endif
