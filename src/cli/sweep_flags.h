/* The flags that shape a sweep, which `sweep` and `measure` share. */
#ifndef TR_CLI_SWEEP_FLAGS_H
#define TR_CLI_SWEEP_FLAGS_H

#include "cli/call.h"
#include "measure/settings.h"

extern const tr_flag_group tr_sweep_flags;

/* Changes only what the call gives. */
tr_status tr_sweep_flags_read(const tr_call *call, tr_measure_settings *settings, tr_error *error);

#endif
