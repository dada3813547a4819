program_sources += files(
  'command_text.c',
  'commands.c',
  'device_commands.c',
  'edit_commands.c',
  'foot_commands.c',
  'load_commands.c',
  'preset_commands.c',
  'queue.c',
  'stage_commands.c',
  'typed_line.c',
)
