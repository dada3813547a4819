program_sources += files(
  'history.c',
  'measure_mode.c',
  'measuring.c',
  'monitor.c',
  'offline.c',
  'parameters.c',
  'ready_songs.c',
  'session.c',
  'song.c',
  'sound.c',
  'stop_signals.c',
  'tap_tempo.c',
)
