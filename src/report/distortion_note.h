/* A sweep's distortion curve, as lines of key=value in the comment of the response's file. */
#ifndef TR_REPORT_DISTORTION_NOTE_H
#define TR_REPORT_DISTORTION_NOTE_H

#include "acoustics/sweep/distortion.h"

enum {
    TR_DISTORTION_LINES = 5,
    TR_DISTORTION_VALUE_SIZE = 8 * TR_DISTORTION_BANDS
};

/* Returns the key of one line, and writes its value: a number or "-" for each point. */
const char *tr_distortion_line(const tr_distortion_curve *curve, size_t line,
                               char value[TR_DISTORTION_VALUE_SIZE]);

/* The curve has no points unless the comment holds every line, whole. */
tr_distortion_curve tr_distortion_from_comment(const char *comment);

#endif
