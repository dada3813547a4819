library_sources += files(
  'caveats.c',
  'content.c',
  'events.c',
  'grading.c',
  'source.c',
)
