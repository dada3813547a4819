/* Analyses as one RFC 4180 table, a row for each band. docs/files.md describes the columns. */
#ifndef TR_FILES_REPORT_CSV_H
#define TR_FILES_REPORT_CSV_H

#include "acoustics/decay/survey.h"

#include <stdio.h>

void tr_csv_print_heading(FILE *out);
void tr_csv_print(FILE *out, const char *name, const tr_analysis *analysis);
void tr_csv_print_survey(FILE *out, const tr_survey *survey);

#endif
