/* A report as one line of JSON. docs/files.md describes the keys. */
#ifndef TR_REPORT_JSON_H
#define TR_REPORT_JSON_H

#include "report/report.h"

#include <stdio.h>

/* A `survey`, unless NULL, goes into the same object, so that there is still one line a file. */
tr_status tr_json_print(FILE *out, const tr_report *report, const tr_survey_report *survey,
                        tr_error *error);

#endif
