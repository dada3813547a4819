/* Reports as one line of JSON a file. docs/files.md describes the keys. */
#ifndef TR_REPORT_JSON_H
#define TR_REPORT_JSON_H

#include "report/study.h"

#include <stdio.h>

/* A survey and a change go into the object of the last file. */
tr_status tr_json_print(FILE *out, const tr_study *study, tr_error *error);

#endif
