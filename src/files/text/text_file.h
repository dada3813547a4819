/* Text that people edit, however their editor saved it. */
#ifndef TR_FILES_TEXT_TEXT_FILE_H
#define TR_FILES_TEXT_TEXT_FILE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

/*
 * Turns UTF-8, UTF-16, UTF-32 or Windows-1252 into a string of valid UTF-8 with no byte-order mark,
 * \n at line ends and plain spaces. Lines keep their numbers. The caller frees `text`.
 */
tr_status tr_text_decode(const void *bytes, size_t size, char **text, tr_error *error);

/* Decodes a whole file of at most TR_MAX_TEXT_MIB. Errors name the file. */
tr_status tr_text_read(const char *path, char **text, tr_error *error);

/* Writes the whole file or nothing. An existing file is refused unless `force` is set. */
tr_status tr_text_write(const char *path, const char *text, bool force, tr_error *error);

#endif
