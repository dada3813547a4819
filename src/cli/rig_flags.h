/* The RIG flags, which playing and rendering share. */
#ifndef TR_CLI_RIG_FLAGS_H
#define TR_CLI_RIG_FLAGS_H

#include "base/notices.h"
#include "cli/call.h"
#include "engine/rig.h"

extern const tr_flag_group tr_rig_flags;

/* The caller frees the cabinet, even if this fails. */
tr_status tr_rig_flags_read(const tr_call *call, const tr_notices *notices, tr_rig *rig,
                            tr_error *error);

#endif
