#include "base/format.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

tr_formatted tr_format(const char *format, ...)
{
    tr_formatted result;
    va_list values;

    va_start(values, format);
    vsnprintf(result.text, sizeof result.text, format, values);
    va_end(values);
    return result;
}

void tr_append(char *text, size_t size, const char *format, ...)
{
    const size_t length = strlen(text);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text + length, size - length, format, arguments);
    va_end(arguments);
}
