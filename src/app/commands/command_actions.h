/* What the rows of the command table do, by the file that holds them. */
#ifndef TR_APP_COMMANDS_COMMAND_ACTIONS_H
#define TR_APP_COMMANDS_COMMAND_ACTIONS_H

#include "app/commands/command_text.h"
#include "app/session/parameters.h"
#include "app/session/session_state.h"

/* edit_commands.c */
tr_command_action tr_do_set, tr_do_step, tr_do_reset;
tr_plain_action tr_do_undo, tr_do_redo, tr_do_compare;

/* See tr_command_turn. */
tr_status tr_do_turn(tr_session *session, tr_param_id id, double value, tr_error *error);

/* graph_commands.c */
tr_command_action tr_do_add, tr_do_remove;

/* stage_commands.c */
tr_command_action tr_do_cab, tr_do_kill_dry, tr_do_bypass, tr_do_mute, tr_do_freeze, tr_do_tempo;
tr_plain_action tr_do_panic, tr_do_tap;

/* As `cab`, for names with no quotes. */
tr_status tr_session_load_cabinet(tr_session *session, const char *files, tr_error *error);

/* record_command.c */
tr_command_action tr_do_record;

/* sound_commands.c */
tr_command_action tr_do_preset, tr_do_ir, tr_do_save;

/* As `preset`, for a name with no quotes. */
tr_status tr_session_load_preset(tr_session *session, const char *name, tr_error *error);

/* foot_commands.c */
tr_command_action tr_do_learn, tr_do_map, tr_do_unmap, tr_do_setlist, tr_do_midi_channel;

/* program_commands.c */
tr_command_action tr_do_program;
tr_plain_action tr_do_next, tr_do_previous;

/* device_commands.c */
tr_command_action tr_do_device, tr_do_input_device, tr_do_output_device, tr_do_input, tr_do_output,
    tr_do_midi, tr_do_source;

/* resume.c */
tr_plain_action tr_do_resume;

/* status.c */
tr_plain_action tr_do_status;

#endif
