library_sources += files(
  'caveats.c',
  'content.c',
  'doubts.c',
  'fade_out.c',
  'grading.c',
  'noise_dip.c',
  'source.c',
)
