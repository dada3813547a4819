/* A session on this thread, with its screen or its script as a client on another. */
#ifndef TR_CLI_INSTANCE_H
#define TR_CLI_INSTANCE_H

#include "app/session/session.h"

/* Returns when the session has ended. It sets the console of `setup`. */
tr_status tr_instance_run(tr_session_setup *setup, bool headless, tr_error *error);

#endif
