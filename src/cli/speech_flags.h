/* --speech and --noise: the levels for which STI is given. */
#ifndef TR_CLI_SPEECH_FLAGS_H
#define TR_CLI_SPEECH_FLAGS_H

#include "cli/call.h"
#include "report/report.h"

extern const tr_flag_group tr_speech_flags;

/* Sets the levels and their note, if either flag was given. */
tr_status tr_speech_flags_read(const tr_call *call, tr_report_options *options, tr_error *error);

#endif
