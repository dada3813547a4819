#include "base/notices.h"

#include <stdarg.h>
#include <stdio.h>

void tr_notify(const tr_notices *notices, const char *format, ...)
{
    if (!notices || !notices->hear) {
        return;
    }

    char message[TR_MESSAGE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);

    notices->hear(notices->context, message);
}
