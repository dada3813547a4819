/* The command table, through which screens, MIDI, stdin and `ctl` all drive a session. */
#ifndef TR_APP_COMMANDS_COMMANDS_H
#define TR_APP_COMMANDS_COMMANDS_H

#include "app/commands/command_actions.h"

/* What follows a command. From TR_TAKES_NAME on that may be a name, and from the next a path. */
typedef enum {
    TR_TAKES_WORDS,
    TR_TAKES_SWITCH,
    TR_TAKES_KEY,
    TR_TAKES_NAME,
    TR_TAKES_NODE,
    TR_TAKES_NEW_NODE,
    TR_TAKES_NEW_PRESET,
    TR_TAKES_BACKEND,
    TR_TAKES_PRESET,
    TR_TAKES_PRESETS,
    TR_TAKES_FILES,
    TR_TAKES_SOURCE,
    TR_TAKES_NEW_FILE,
    TR_TAKES_KEY_AND_VALUE,
} tr_argument;

/* A command that fails changes nothing. One that starts a task ends with that. */
typedef struct tr_command {
    const char *name;
    const char *arguments; /* as the help shows them; those in brackets are optional */
    const char *summary;
    tr_command_action *run; /* one of these two */
    tr_argument takes;
    tr_lane lane;
    tr_plain_action *run_plain;
} tr_command;

/* It ends with a NULL name. */
extern const tr_command tr_commands[];

/* By the first word of a line; NULL if there is none. Screens have a few commands of their own. */
const tr_command *tr_command_find(const char *line, bool for_screen);

/* `command` is what tr_command_find gave for the line. */
tr_status tr_command_run(tr_session *session, const tr_command *command, char *line,
                         tr_error *error);

#endif
