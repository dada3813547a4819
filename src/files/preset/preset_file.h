/* Presets as files. docs/presets.md describes the format. */
#ifndef TR_FILES_PRESET_PRESET_FILE_H
#define TR_FILES_PRESET_PRESET_FILE_H

#include "engine/patch.h"

enum {
    TR_PRESET_FORMAT = 1
};

/*
 * Gives a patch that has passed tr_patch_check, with absolute paths. Its responses are not read
 * yet: see tr_edit_finish. Errors name the file and the line.
 */
tr_status tr_preset_read(const char *path, tr_patch **patch, tr_error *error);

/* The same for decoded text, as if it stood in the file `path`. */
tr_status tr_preset_parse(const char *text, const char *path, tr_patch **patch, tr_error *error);

/* The same, where `files`, which ends with NULL, stand in turn for those that the text names. */
tr_status tr_preset_parse_moved(const char *text, const char *path, const char *const *files,
                                tr_patch **patch, tr_error *error);

/* Replaces the file atomically. Paths that lead through its folder are written to start there. */
tr_status tr_preset_write(const char *path, const tr_patch *patch, tr_error *error);

/* The text of such a file, with absolute paths. The caller frees it. */
tr_status tr_preset_format(const tr_patch *patch, char **text, tr_error *error);

#endif
