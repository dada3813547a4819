program_sources += files(
  'command_text.c',
  'commands.c',
  'device_commands.c',
  'dispatch.c',
  'edit_commands.c',
  'foot_commands.c',
  'graph_commands.c',
  'history_commands.c',
  'load_commands.c',
  'queue.c',
  'stage_commands.c',
  'typed_line.c',
)
