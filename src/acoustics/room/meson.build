library_sources += files(
  'band_curves.c',
  'iacc.c',
  'modes.c',
  'pole_fit.c',
  'reflections.c',
  'sti.c',
  'summary.c',
)
