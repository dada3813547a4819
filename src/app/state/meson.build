program_sources += files(
  'autosave.c',
  'resume.c',
  'settings.c',
)
