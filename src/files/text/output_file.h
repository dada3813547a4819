/*
 * A file that appears whole or not at all: it is written beside its target, then renamed.
 * A link is followed, a device or FIFO is written in place, and "-" is standard output.
 * Errors name the file.
 */
#ifndef TR_FILES_TEXT_OUTPUT_FILE_H
#define TR_FILES_TEXT_OUTPUT_FILE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct tr_output tr_output;

/* Fails where tr_output_open would, and leaves nothing behind. For use before long work. */
tr_status tr_output_check(const char *path, bool force, tr_error *error);

/* An existing file is refused unless `force` is set. Its permissions pass to the new one. */
tr_status tr_output_open(const char *path, bool force, tr_output **output, tr_error *error);

/*
 * For what cannot be made again: whatever is written outlasts a crash or a failure. A new file
 * grows under its own name. One that replaces another grows beside it as NAME.partial.EXT.
 */
tr_status tr_output_open_lasting(const char *path, bool force, tr_output **output, tr_error *error);

tr_status tr_output_write(tr_output *output, const void *bytes, size_t size, tr_error *error);

/* False for a pipe or a device. If true, the next write can be moved to any byte of the file. */
bool tr_output_can_seek(const tr_output *output);
tr_status tr_output_seek(tr_output *output, int64_t offset, tr_error *error);

bool tr_output_is_terminal(const tr_output *output);

/* The path, or "standard output". */
const char *tr_output_name(const tr_output *output);

/* Where a lasting file is until it is finished, or "". */
const char *tr_output_working_path(const tr_output *output);

/* Puts the file on the disk and gives it its name. Frees `output`, even if it fails. */
tr_status tr_output_finish(tr_output *output, tr_error *error);

/* Frees `output`, which may be NULL, and removes what it wrote. */
void tr_output_abort(tr_output *output);

/* The same, but a lasting file stays at its working path. */
void tr_output_leave(tr_output *output);

/* "-" or /dev/stdout. */
bool tr_is_standard_output(const char *path);

/* What follows the last slash. */
const char *tr_path_name(const char *path);

/* What follows the last dot of a file's name, or "". */
const char *tr_path_extension(const char *path);

#endif
