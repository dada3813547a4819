/* The DEVICE flags, which playing and measuring share. */
#ifndef TR_CLI_DEVICE_FLAGS_H
#define TR_CLI_DEVICE_FLAGS_H

#include "cli/call.h"
#include "host/host.h"

extern const tr_flag_group tr_device_flags;

/* Changes only what the call gives, so `config` starts as zeros or as remembered settings. */
tr_status tr_device_flags_read(const tr_call *call, tr_host_config *config, tr_error *error);

#endif
