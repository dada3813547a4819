/* Making users' text safe to show. */
#ifndef TR_BASE_PRINTABLE_H
#define TR_BASE_PRINTABLE_H

#include <stddef.h>

/* The length of the valid UTF-8 character at `text`, or 0 if there is none. */
size_t tr_utf8_length(const char *text);

/*
 * Copies `text` as valid UTF-8 in which each control code and stray byte is spelt out, as in \x1b.
 * What does not fit is cut off between characters. Returns `shown`.
 */
const char *tr_printable(const char *text, char *shown, size_t size);

#endif
