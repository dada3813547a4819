program_sources += files(
  'control.c',
  'foot_control.c',
  'learner.c',
  'mapping.c',
  'mapping_moves.c',
  'midi.c',
  'midi_clock.c',
  'midi_file.c',
  'set_list.c',
)
