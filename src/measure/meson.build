program_sources += files(
  'archive.c',
  'calibration_file.c',
  'description.c',
  'level_check.c',
  'measurement.c',
  'player_recorder.c',
  'options.c',
  'position.c',
  'post_processing.c',
  'settings.c',
)
