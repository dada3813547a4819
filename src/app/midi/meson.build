program_sources += files(
  'foot_control.c',
  'mapping.c',
  'midi.c',
  'midi_clock.c',
  'midi_file.c',
  'set_list.c',
)
