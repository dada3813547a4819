library_sources += files(
  'analysis.c',
  'curve.c',
  'decay.c',
  'energy.c',
  'envelope.c',
  'figures.c',
  'modulation.c',
  'noise_floor.c',
  'onset.c',
  'schroeder.c',
  'slopes.c',
)
