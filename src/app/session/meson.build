program_sources += files(
  'history.c',
  'measure_mode.c',
  'monitor.c',
  'offline.c',
  'parameters.c',
  'rig_source.c',
  'session.c',
  'song.c',
  'sound.c',
  'stop_signals.c',
)
