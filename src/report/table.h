/* A report as a table for people, 80 columns wide. */
#ifndef TR_REPORT_TABLE_H
#define TR_REPORT_TABLE_H

#include "report/report.h"

#include <stdio.h>

/* A table for each channel, with the reason for each figure that is uncertain or missing. */
void tr_table_print(FILE *out, const tr_report *report);

/* The report of `audio`, with no details. */
tr_status tr_table_print_audio(FILE *out, const char *name, const tr_audio *audio,
                               const tr_analysis *analysis, tr_error *error);

void tr_table_print_survey(FILE *out, const tr_survey_report *survey);

#endif
