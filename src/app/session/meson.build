program_sources += files(
  'history.c',
  'measure_mode.c',
  'measuring.c',
  'monitor.c',
  'offline.c',
  'parameters.c',
  'session.c',
  'sound.c',
  'stop_signals.c',
  'tap_tempo.c',
)
