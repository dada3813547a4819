/* Measuring without the screen: it runs by itself, and says what it is doing. */
#ifndef TR_CLI_PLAIN_MEASURE_H
#define TR_CLI_PLAIN_MEASURE_H

#include "measure/measurement.h"

/* On a host that is open but not started. Closes it. A stop signal or any key stops the sound. */
tr_status tr_measure_plainly(tr_host *host, const tr_measure_settings *settings, tr_error *error);

#endif
