#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *tr_status_text(tr_status status)
{
    switch (status) {
    case TR_OK:
        return "success";
    case TR_ERR_MEMORY:
        return "out of memory";
    case TR_ERR_VALUE:
        return "wrong name or value";
    case TR_ERR_FILE:
        return "file cannot be read or written";
    case TR_ERR_FORMAT:
        return "invalid file content";
    case TR_ERR_LIMIT:
        return "past a limit";
    case TR_ERR_SIGNAL:
        return "unusable audio";
    case TR_ERR_DEVICE:
        return "sound device failure";
    case TR_ERR_INTERRUPTED:
        return "interrupted";
    }
    return "unknown status";
}

void tr_error_set(tr_error *error, tr_status status, const char *format, ...)
{
    if (!error) {
        return;
    }

    /* Formatted apart, so that the old message may be one of the values. */
    char message[TR_MESSAGE_SIZE] = "";
    va_list values;

    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);

    error->status = status;
    memcpy(error->message, message, sizeof message);
}

void tr_error_prefix(tr_error *error, const char *format, ...)
{
    if (!error) {
        return;
    }

    char context[TR_MESSAGE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(context, sizeof context, format, values);
    va_end(values);

    tr_error_set(error, error->status, "%s: %s", context, error->message);
}
