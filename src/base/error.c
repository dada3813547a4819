#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *tr_status_text(tr_status status)
{
    static const char *const texts[] = {
        [TR_OK] = "success",
        [TR_ERR_MEMORY] = "out of memory",
        [TR_ERR_VALUE] = "wrong name or value",
        [TR_ERR_FILE] = "file cannot be read or written",
        [TR_ERR_FORMAT] = "invalid file content",
        [TR_ERR_LIMIT] = "past a limit",
        [TR_ERR_SIGNAL] = "unusable audio",
        [TR_ERR_DEVICE] = "sound device failure",
        [TR_ERR_INTERRUPTED] = "interrupted",
    };

    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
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
