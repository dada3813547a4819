/* Keeps a session's measurement in step with its screens and its device. */
#ifndef TR_APP_SESSION_MEASURE_MODE_H
#define TR_APP_SESSION_MEASURE_MODE_H

#include "app/commands/queue.h"

/* Call it ten times a second or more while the session is measuring. */
void tr_measure_mode_serve(tr_session *session);

#endif
