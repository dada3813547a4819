program_sources += files(
  'command_text.c',
  'commands.c',
  'device_commands.c',
  'edit_commands.c',
  'foot_commands.c',
  'graph_commands.c',
  'program_commands.c',
  'record_command.c',
  'sound_commands.c',
  'stage_commands.c',
)
