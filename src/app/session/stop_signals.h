/* SIGINT, SIGTERM and SIGHUP as a flag, so that devices close and files are cleaned up. */
#ifndef TR_APP_SESSION_STOP_SIGNALS_H
#define TR_APP_SESSION_STOP_SIGNALS_H

#include <stdbool.h>

/* From now on they interrupt a wait and set the flag. A broken pipe becomes a write error. */
void tr_stop_signals_catch(void);
bool tr_stop_requested(void);

#endif
