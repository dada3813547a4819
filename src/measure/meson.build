program_sources += files(
  'archive.c',
  'calibration_file.c',
  'demo_room.c',
  'description.c',
  'level_check.c',
  'measurement.c',
  'player_recorder.c',
  'options.c',
  'position.c',
  'post_processing.c',
  'settings.c',
)
