/* INI text on its way to a file. */
#ifndef TR_FILES_PRESET_INI_DRAFT_H
#define TR_FILES_PRESET_INI_DRAFT_H

#include "base/error.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    char *text;
    size_t size;
} tr_ini_draft;

tr_status tr_ini_draft_open(tr_ini_draft *draft, tr_error *error);

/* Writes "key = text", in quotes where needed. Control codes and stray bytes are spelt out. */
void tr_ini_draft_text(const tr_ini_draft *draft, const char *key, const char *text);

/* Ends the draft, and gives its text for the caller to free. */
tr_status tr_ini_draft_close(tr_ini_draft *draft, char **text, tr_error *error);

/* Replaces the file atomically, making its folders. Frees the draft, even if it fails. */
tr_status tr_ini_draft_save(tr_ini_draft *draft, const char *path, tr_error *error);

#endif
