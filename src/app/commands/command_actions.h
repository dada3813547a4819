/* The rows of the command table, and what they do, by the file that holds it. */
#ifndef TR_APP_COMMANDS_COMMAND_ACTIONS_H
#define TR_APP_COMMANDS_COMMAND_ACTIONS_H

#include "app/commands/queue.h"

typedef tr_status tr_command_action(tr_session *session, tr_request *request, tr_error *error);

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
    tr_command_action *run;
    tr_argument takes;
    tr_lane lane;
    int variant; /* tells apart the commands that share an action */
} tr_command;

/* edit_commands.c */
tr_command_action tr_do_set, tr_do_step, tr_do_reset, tr_do_add, tr_do_remove;

/* stage_commands.c. The variant of a switch is its tr_rig_param, and of undo or redo -1 or 1. */
tr_command_action tr_do_switch, tr_do_tuner, tr_do_freeze, tr_do_tempo, tr_do_tap, tr_do_panic,
    tr_do_undo, tr_do_compare, tr_do_cancel, tr_do_status, tr_do_quit;

typedef enum {
    TR_LOAD_PRESET,
    TR_LOAD_RESPONSE,
    TR_LOAD_AMP,
    TR_LOAD_CABINET,
} tr_load_kind;

/* load_commands.c. The variant of a load is its kind, and of the last two their steps. */
tr_command_action tr_do_load, tr_do_preview, tr_do_program, tr_do_folder_step;
tr_status tr_load(tr_session *session, tr_load_kind kind, char *name, tr_error *error);

/* Builds the set list's next and previous songs ahead, one at a time while nothing else loads. */
void tr_ready_songs_serve(tr_session *session);

/* For when presets have been written, so that they are built anew. */
void tr_ready_songs_clear(tr_session *session);

/* preset_commands.c. The variant of a save is its TR_SONG_PARTS. */
tr_command_action tr_do_save, tr_do_rename, tr_do_delete, tr_do_undelete;

/* foot_commands.c. The variant of an edit is its tr_foot_edit_kind. */
tr_command_action tr_do_learn, tr_do_map, tr_do_foot_edit, tr_do_midi_channel;

/* device_commands.c. The variant of a side or its channels is true for the input. */
tr_command_action tr_do_device, tr_do_side, tr_do_channels, tr_do_midi, tr_do_source, tr_do_devices;

/* device/recording.c, session/measure_mode.c and state/resume.c */
tr_command_action tr_do_record, tr_do_measure, tr_do_resume;

#endif
