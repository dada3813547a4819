library_sources += files(
  'band_curves.c',
  'echoes.c',
  'iacc.c',
  'modes.c',
  'noise_curves.c',
  'poles.c',
  'reflections.c',
  'sti.c',
  'summary.c',
  'survey.c',
)
