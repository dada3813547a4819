/*
 * Any call into a sound library can hang on a frozen server or an unplugged card. So each backend
 * has a thread that makes its calls, in order, and the caller waits only as long as it likes.
 */
#ifndef TR_HOST_BACKEND_CALL_H
#define TR_HOST_BACKEND_CALL_H

#include "host/config.h"

#define TR_BRIEF_PATIENCE_S 0.1 /* for calls that should be over by now */
#define TR_LONG_PATIENCE_S 15.0 /* for looking through every device of a slow machine */

/* It must stay in place until its work begins. The work may free it. */
typedef struct tr_backend_call {
    void (*work)(void *job);
    void *job;
    struct tr_backend_call *next;
} tr_backend_call;

/* Starts the backend's thread if need be, and waits for its earlier calls. False if they hang. */
bool tr_backend_ready(tr_backend backend, double patience_s);

/* Once tr_backend_ready has been true. False if the call is not done yet; it still will be. */
bool tr_backend_call_run(tr_backend backend, tr_backend_call *call, double patience_s);

#endif
