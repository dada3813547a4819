program_sources += files(
  'beat.c',
  'foot_control.c',
  'learner.c',
  'mapping.c',
  'midi.c',
  'midi_file.c',
)
