program_sources += files(
  'resume.c',
  'settings.c',
)
