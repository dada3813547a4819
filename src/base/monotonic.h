#ifndef TR_BASE_MONOTONIC_H
#define TR_BASE_MONOTONIC_H

#include <tailroom/status.h>

/* Seconds on a clock that never steps. */
TR_REALTIME double tr_monotonic_s(void);

#endif
