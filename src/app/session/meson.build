program_sources += files(
  'history.c',
  'monitor.c',
  'offline.c',
  'parameters.c',
  'session.c',
  'session_state.c',
  'snapshot.c',
  'status.c',
  'stop_signals.c',
  'tap_tempo.c',
)
