/* The command table, through which keys, MIDI and stdin all drive a session. */
#ifndef TR_APP_COMMANDS_H
#define TR_APP_COMMANDS_H

#include "app/session.h"

/*
 *   set KEY VALUE     step KEY N (fine steps; 5 make a coarse one)     reset KEY
 *   undo   redo   compare (swaps A and B)   preset NAME   ir FILE   save NAME
 *   bypass|mute|freeze [on|off] (alone, they toggle)   panic   tap
 *   learn TARGET|off   map CC TARGET   unmap CC|TARGET   setlist A, B, C   program N   next
 * previous device BACKEND [NAME]   input-device NAME   output-device NAME   input LIST   output
 * LIST resume   status   help   quit
 */
typedef struct {
    const char *name;
    const char *arguments; /* as the help shows them; those in brackets are optional */
    const char *summary;
    tr_status (*run)(tr_session *session, char *arguments, tr_error *error);
} tr_command;

/* It ends with a NULL name. */
extern const tr_command tr_commands[];

/*
 * Runs one line. A command that fails changes nothing. What it has to say, or why it failed, goes
 * to the session's listener and into the snapshot.
 */
tr_status tr_command_run(tr_session *session, const char *line);

#endif
