/* What a folder holds. */
#ifndef TR_FILES_TEXT_FOLDER_H
#define TR_FILES_TEXT_FOLDER_H

#include "base/error.h"

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char name[NAME_MAX + 1];
    bool is_folder; /* or a link to one */
} tr_folder_entry;

typedef struct {
    tr_folder_entry *entries; /* folders first; then by name, with "2" before "10", in any case */
    size_t count;
} tr_folder;

/* Never lists "." or "..". Free the folder even if this fails. */
tr_status tr_folder_read(const char *path, bool hidden_too, tr_folder *folder, tr_error *error);
void tr_folder_free(tr_folder *folder);

#endif
