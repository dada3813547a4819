/*
 * What a client makes of a typed line before it sends it. This looks at files, which the session
 * never waits for, and knows the client's working folder, which the session does not.
 */
#ifndef TR_APP_COMMANDS_TYPED_LINE_H
#define TR_APP_COMMANDS_TYPED_LINE_H

#include <stdbool.h>

/*
 * Cuts off a comment. With `anchors`, a file in the working folder gets its whole path. The caller
 * frees the result, which is NULL when memory is short.
 */
char *tr_typed_line(const char *typed, bool anchors);

#endif
