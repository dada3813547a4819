program_sources += files(
  'choices.c',
  'connection.c',
  'demo_phrase.c',
  'recorder.c',
  'recording.c',
  'stream.c',
)
