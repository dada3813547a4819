/* An analysis as one line of JSON. docs/files.md describes the keys. */
#ifndef TR_FILES_REPORT_JSON_H
#define TR_FILES_REPORT_JSON_H

#include "acoustics/decay/survey.h"

#include <stdio.h>

/* A `survey`, unless NULL, goes into the same object, so that there is still one line a file. */
tr_status tr_json_print(FILE *out, const char *name, const tr_analysis *analysis,
                        const tr_survey *survey, tr_error *error);

#endif
