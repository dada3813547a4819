/* Reading and analysing the file of one position in a room. */
#ifndef TR_MEASURE_POSITION_H
#define TR_MEASURE_POSITION_H

#include "base/notices.h"
#include "report/report.h"

#include <stdbool.h>

typedef struct {
    tr_analysis *analysis; /* graded with the caveats in the file's comment */
    tr_report *report;     /* borrows the analysis and the path */
    tr_audio *audio;       /* the stretch that was analysed, such as one clap of several */
} tr_position;

/* `among_others` leaves out a file that is no impulse response: all fields are then NULL. */
tr_status tr_position_read(const char *path, const tr_report_options *options, bool among_others,
                           const tr_notices *notices, tr_position *position, tr_error *error);
void tr_position_clear(tr_position *position);

#endif
