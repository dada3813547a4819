program_sources += files(
  'connection.c',
  'demo_phrase.c',
  'doorbell.c',
  'recorder.c',
  'stream.c',
)
