/* What the rows of the command table do, by the file that holds them. */
#ifndef TR_APP_COMMANDS_COMMAND_ACTIONS_H
#define TR_APP_COMMANDS_COMMAND_ACTIONS_H

#include "app/commands/queue.h"
#include "app/midi/set_list.h"

typedef tr_status tr_plain_action(tr_session *session, tr_error *error);

/* Gets the rest of the line, trimmed, and may write to it. */
typedef tr_status tr_command_action(tr_session *session, char *arguments, tr_error *error);

/* edit_commands.c */
tr_command_action tr_do_set, tr_do_step, tr_do_reset;

/* graph_commands.c */
tr_command_action tr_do_add, tr_do_remove;

/* plugin_commands.c: the same, once any plug-in that they name has been looked up */
tr_command_action tr_do_add_any, tr_do_set_any;

/* stage_commands.c */
tr_command_action tr_do_kill_dry, tr_do_bypass, tr_do_mute, tr_do_tuner, tr_do_freeze, tr_do_tempo;
tr_plain_action tr_do_panic, tr_do_tap, tr_do_cancel, tr_do_status, tr_do_quit;

/* load_commands.c */
tr_command_action tr_do_preset, tr_do_ir, tr_do_amp, tr_do_cab, tr_do_preview, tr_do_program;
tr_plain_action tr_do_next, tr_do_previous;

/* history_commands.c */
tr_command_action tr_do_save, tr_do_save_song;
tr_plain_action tr_do_undo, tr_do_redo, tr_do_compare;

/* preset_commands.c */
tr_command_action tr_do_rename, tr_do_delete, tr_do_undelete;

/* foot_commands.c */
tr_status tr_store_set_list_change(tr_session *session, const tr_set_list_change *change,
                                   tr_error *error);
tr_command_action tr_do_learn, tr_do_map, tr_do_unmap, tr_do_pickup, tr_do_setlist,
    tr_do_midi_channel;

/* folder_commands.c */
tr_plain_action tr_do_next_cab, tr_do_previous_cab, tr_do_next_ir, tr_do_previous_ir;

/* device_commands.c */
tr_command_action tr_do_device, tr_do_input_device, tr_do_output_device, tr_do_input, tr_do_output,
    tr_do_midi, tr_do_source, tr_do_devices;

/* device/recording.c and session/measure_mode.c */
tr_command_action tr_do_record, tr_do_measure;

/* state/resume.c */
tr_plain_action tr_do_resume;

#endif
