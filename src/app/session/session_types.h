/* How a session speaks to its front end, and how its commands are called. */
#ifndef TR_APP_SESSION_SESSION_TYPES_H
#define TR_APP_SESSION_SESSION_TYPES_H

#include "base/error.h"

typedef struct tr_session tr_session;

typedef enum {
    TR_SAY_RESULT,  /* what `status` or `help` was asked for; may be several lines */
    TR_SAY_DONE,    /* a command's confirmation */
    TR_SAY_NOTICE,  /* something that the user should know */
    TR_SAY_FAILURE, /* why a command, the device or the recording failed */
} tr_say;

typedef struct {
    void (*hear)(void *context, tr_say kind, const char *text);
    void *context;
} tr_listener;

/*
 * Keeps a front end alive while a command waits for a file. It is called many times a second, must
 * not wait, and runs only prompt commands. It returns a descriptor whose input should bring the
 * next call at once, or -1.
 */
typedef struct {
    int (*attend)(void *context);
    void *context;
} tr_attendant;

typedef tr_status tr_plain_action(tr_session *session, tr_error *error);

/* Gets the rest of the line, trimmed, and may write to it. */
typedef tr_status tr_command_action(tr_session *session, char *arguments, tr_error *error);

#endif
