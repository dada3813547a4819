library_sources += files(
  'comb_allpass.c',
  'convolver.c',
  'delay.c',
  'dynamics.c',
  'fdn.c',
  'filter.c',
  'loop_plan.c',
  'plate.c',
  'shimmer.c',
  'spring.c',
  'table.c',
  'taps.c',
)
