library_sources += files(
  'analysis.c',
  'curve.c',
  'decay.c',
  'decay_model.c',
  'energy.c',
  'figures.c',
  'onset.c',
  'schroeder.c',
)
