/* One line of a calibration file. */
#ifndef TR_MEASURE_CALIBRATION_ROW_H
#define TR_MEASURE_CALIBRATION_ROW_H

#include "acoustics/sweep/calibration.h"

#include <stdbool.h>

typedef enum {
    TR_ROW_TEXT, /* a title, a comment, a heading or nothing */
    TR_ROW_POINT,
    TR_ROW_LABELLED,   /* a level with no frequency: a note ("Mean,0.3") or a spoiled point */
    TR_ROW_BROKEN,     /* it starts with a number, but is no point */
    TR_ROW_ERROR_CELL, /* a spreadsheet's error stands for its frequency or its level */
    TR_ROW_AMBIGUOUS,  /* its commas could be decimal or could part the columns */
} tr_row_kind;

typedef struct {
    char grouping;    /* the mark that groups a frequency's thousands, or 0 */
    size_t hz_column; /* 0 and 1, until a heading names others */
    size_t db_column;
    bool headed;
} tr_row_format;

/* The line need not end with a zero. A heading changes `format`. */
tr_row_kind tr_calibration_row(const char *line, size_t length, tr_row_format *format,
                               tr_calibration_point *point);

#endif
