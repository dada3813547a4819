/*
 * The command table, through which screens, MIDI, stdin and `ctl` all drive a session. A request
 * runs at once, unless its lane is busy with work that has to end first. A script's requests also
 * wait for each other, but for those that are immediate.
 */
#ifndef TR_APP_COMMANDS_COMMANDS_H
#define TR_APP_COMMANDS_COMMANDS_H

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

/* It ends with a NULL name. */
extern const tr_command tr_commands[];

/* By the first word of a line; NULL if there is none. Screens have a few commands of their own. */
const tr_command *tr_command_find(const char *line, bool for_screen);

/* "@N " before the line gives its sound. NULL stands for a line that was too long. */
void tr_queue_submit(tr_queue *queue, tr_sender sender, const char *line, double time_s);

/* Finishes tasks and runs requests. Returns how long it may be left alone, unless a job ends. */
double tr_queue_serve(tr_queue *queue);

/* Checks a request against its row, and runs that. A task may call it again as it finishes. */
tr_command_action tr_command_perform;

/* edit_commands.c */
tr_command_action tr_do_set, tr_do_step, tr_do_reset, tr_do_add, tr_do_remove;

/* stage_commands.c. The variant of a switch is its tr_rig_param, and of undo or redo -1 or 1. */
tr_command_action tr_do_switch, tr_do_tuner, tr_do_freeze, tr_do_tempo, tr_do_tap, tr_do_panic,
    tr_do_undo, tr_do_compare, tr_do_cancel, tr_do_quit;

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

/* preset_commands.c. The variant of a save is its TR_SONG_PARTS, and of undelete true. */
tr_command_action tr_do_save, tr_do_rename, tr_do_delete;

/* foot_commands.c. The variant of an edit is its tr_foot_edit_kind. */
tr_command_action tr_do_learn, tr_do_map, tr_do_foot_edit, tr_do_midi_channel;

/* device_commands.c. The variant of a side or its channels is true for the input. */
tr_command_action tr_do_device, tr_do_side, tr_do_channels, tr_do_midi, tr_do_source, tr_do_devices;

/* control/status.c, device/recording.c, session/measure_mode.c and state/resume.c */
tr_command_action tr_do_status, tr_do_record, tr_do_measure, tr_do_resume;

#endif
