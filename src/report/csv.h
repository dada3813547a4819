/* Reports as one RFC 4180 table. docs/files.md describes the columns. */
#ifndef TR_REPORT_CSV_H
#define TR_REPORT_CSV_H

#include "report/study.h"

#include <stdio.h>

/*
 * A row for each band of each position, and then those of a survey and of a change. If a detail
 * was asked for, its rows are printed instead.
 */
void tr_csv_print(FILE *out, const tr_study *study);

#endif
