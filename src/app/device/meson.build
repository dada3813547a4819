program_sources += files(
  'connection.c',
  'demo_phrase.c',
  'recorder.c',
  'recording.c',
  'stream.c',
)
