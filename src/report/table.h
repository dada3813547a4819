/* A report as tables for people, 80 columns wide. */
#ifndef TR_REPORT_TABLE_H
#define TR_REPORT_TABLE_H

#include "report/study.h"

#include <stdio.h>

/* A table for each channel, with the reason for each figure that is uncertain or missing. */
void tr_table_print(FILE *out, const tr_report *report);

/* The report of `audio`, with no details. */
tr_status tr_table_print_audio(FILE *out, const char *name, const tr_audio *audio,
                               const tr_analysis *analysis, tr_error *error);

/* Each file, the mean and spread of several, and any change. */
void tr_table_print_study(FILE *out, const tr_study *study);

#endif
