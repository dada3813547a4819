/* Reports as one RFC 4180 table. docs/files.md describes the columns. */
#ifndef TR_REPORT_CSV_H
#define TR_REPORT_CSV_H

#include "report/report.h"

#include <stdio.h>

/*
 * A row for each band, and then those of `survey` unless it is NULL. If the reports have a detail,
 * its rows are printed instead. There is at least one report, and all have the same details.
 */
void tr_csv_print(FILE *out, const tr_report *const *reports, size_t count,
                  const tr_survey_report *survey);

#endif
