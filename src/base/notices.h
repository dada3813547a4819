/* Where code that never prints sends what the user should know although the work went on. */
#ifndef TR_BASE_NOTICES_H
#define TR_BASE_NOTICES_H

#include "base/error.h"

typedef struct {
    void (*hear)(void *context, const char *message);
    void *context;
} tr_notices;

/* `notices` may be NULL. */
TR_PRINTF(2, 3) void tr_notify(const tr_notices *notices, const char *format, ...);

#endif
