program_sources += files(
  'last_used.c',
  'resume.c',
  'run_keeper.c',
)
