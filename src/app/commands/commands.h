/* The command table, through which keys, MIDI, stdin and `ctl` all drive a session. */
#ifndef TR_APP_COMMANDS_COMMANDS_H
#define TR_APP_COMMANDS_COMMANDS_H

#include "app/session/session_types.h"
#include "engine/patch.h"

typedef struct {
    const char *name;
    const char *arguments; /* as the help shows them; those in brackets are optional */
    const char *summary;
    tr_command_action *run; /* one of these two */
    tr_plain_action *run_plain;
} tr_command;

/* It ends with a NULL name. */
extern const tr_command tr_commands[];

/*
 * Runs one line. A command that fails changes nothing. What it has to say, or why it failed, goes
 * to the session's listener.
 */
tr_status tr_command_run(tr_session *session, const char *line);

/* The same for a line that was given at an earlier time on tr_monotonic_s. */
tr_status tr_command_run_at(tr_session *session, const char *line, double time_s);

/* The same, and `caller` hears what it has to say in place of the listener. */
tr_status tr_command_run_for(tr_session *session, const char *line, double time_s,
                             tr_listener caller);

/* Whether a line leaves the preset alone and waits for nothing, so that it may run during a load.
 */
bool tr_command_is_immediate(const char *line);

/*
 * For a line that has to wait its turn behind a load. If it is `panic` or a `mute` that silences,
 * the sound obeys now. The state changes when the line is run.
 */
void tr_command_anticipate(tr_session *session, const char *line);

/* As `set`, for a number within the range of a knob that can be turned. No text is involved. */
tr_status tr_command_turn(tr_session *session, tr_param_id id, double value, double time_s);

#endif
