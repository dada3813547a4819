library_sources += files(
  'cut.c',
  'envelope.c',
  'fdn.c',
  'fdn_design.c',
  'fdn_kernels_portable.c',
  'delay_line.c',
  'loop_kernels_portable.c',
  'loops.c',
  'loss.c',
  'plate.c',
  'plate_kernels_portable.c',
  'predelay.c',
  'shell.c',
  'taps.c',
  'universal_comb.c',
)
avx2_sources += files('fdn_kernels_avx2.c', 'loop_kernels_avx2.c', 'plate_kernels_avx2.c')
