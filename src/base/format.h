/* Formatting text with no allocation. What does not fit is cut off. */
#ifndef TR_BASE_FORMAT_H
#define TR_BASE_FORMAT_H

#include "base/error.h"

#include <limits.h>
#include <stddef.h>

typedef struct {
    char text[PATH_MAX + TR_MESSAGE_SIZE];
} tr_formatted;

/* As an argument, `tr_format(...).text` lasts until the end of the statement. */
TR_PRINTF(1, 2) tr_formatted tr_format(const char *format, ...);

TR_PRINTF(3, 4) void tr_append(char *text, size_t size, const char *format, ...);

#endif
