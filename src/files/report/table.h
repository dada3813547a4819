/* An analysis as a table for people, 80 columns wide. */
#ifndef TR_FILES_REPORT_TABLE_H
#define TR_FILES_REPORT_TABLE_H

#include "acoustics/decay/survey.h"

#include <stdio.h>

/* A table for each channel, with the reason for each figure that is uncertain or missing. */
void tr_table_print(FILE *out, const char *name, const tr_analysis *analysis);

/* Analyses `audio` by octave, and prints that. */
tr_status tr_table_print_audio(FILE *out, const char *name, const tr_audio *audio, tr_error *error);

void tr_table_print_survey(FILE *out, const tr_survey *survey, size_t files);

#endif
