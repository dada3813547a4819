/* A session with no screen: commands on stdin, results on stdout, all else on stderr. */
#ifndef TR_CLI_HEADLESS_H
#define TR_CLI_HEADLESS_H

#include "app/session/session.h"

/* Prints what a session says. */
extern const tr_listener tr_headless_listener;

/* Goes on after the end of the input, until `quit` or a stop signal. A FIFO has no end. */
void tr_headless_run(tr_session *session);

#endif
