/* Finding out how text is encoded, and turning it into UTF-8. */
#ifndef TR_FILES_TEXT_ENCODING_H
#define TR_FILES_TEXT_ENCODING_H

#include "base/error.h"

#include <stddef.h>

/* A string of valid UTF-8, with every character kept. The caller frees `text`. */
tr_status tr_encoding_to_utf8(const void *bytes, size_t size, char **text, tr_error *error);

#endif
