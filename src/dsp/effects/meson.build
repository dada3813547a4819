library_sources += files(
  'cut.c',
  'envelope.c',
  'fdn.c',
  'fdn_design.c',
  'fdn_filters.c',
  'fdn_tank.c',
  'delay_line.c',
  'loop_kernels_portable.c',
  'loops.c',
  'loss.c',
  'plate.c',
  'predelay.c',
  'shell.c',
  'taps.c',
  'universal_comb.c',
)
avx2_sources += files('loop_kernels_avx2.c')
