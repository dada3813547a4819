program_sources += files(
  'connection.c',
  'demo_phrase.c',
  'wakeup.c',
  'recorder.c',
  'stream.c',
)
