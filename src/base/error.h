/* Filling in a tr_error. A message starts in lower case and has no final full stop. */
#ifndef TR_BASE_ERROR_H
#define TR_BASE_ERROR_H

#include <tailroom/status.h>

#define TR_PRINTF(format_at, values_at) __attribute__((format(printf, format_at, values_at)))

TR_PRINTF(3, 4) void tr_error_set(tr_error *error, tr_status status, const char *format, ...);

/* Puts "CONTEXT: " before the message, for a caller that knows the file, line or flag. */
TR_PRINTF(2, 3) void tr_error_prefix(tr_error *error, const char *format, ...);

static inline tr_status tr_status_of(tr_status status)
{
    return status;
}

/*
 * `return tr_fail(error, TR_ERR_FILE, "...", ...);` Macros, so that the static analyser sees which
 * status comes back. `status` is evaluated twice.
 */
#define tr_fail(error, status, ...) (tr_error_set(error, status, __VA_ARGS__), tr_status_of(status))
#define tr_fail_memory(error) tr_fail(error, TR_ERR_MEMORY, "out of memory")

/* Returns from the calling function when `call` fails. Only where there is nothing to undo. */
#define TR_TRY(call)                    \
    do {                                \
        const tr_status tried = (call); \
        if (tried != TR_OK) {           \
            return tried;               \
        }                               \
    } while (0)

#endif
