library_sources += files(
  'caveats.c',
  'content.c',
  'doubts.c',
  'events.c',
  'grading.c',
  'source.c',
)
