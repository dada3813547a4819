library_sources += files(
  'analysis.c',
  'curve.c',
  'decay.c',
  'decay_model.c',
  'energy.c',
  'figures.c',
  'modulation.c',
  'noise_floor.c',
  'onset.c',
  'schroeder.c',
)
