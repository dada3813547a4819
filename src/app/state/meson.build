program_sources += files(
  'last_used.c',
  'resume.c',
  'autosave.c',
)
