library_sources += files(
  'cut.c',
  'dynamics.c',
  'fdn.c',
  'fdn_design.c',
  'loops.c',
  'loss.c',
  'pitch_shifter.c',
  'plate.c',
  'rumble.c',
  'shell.c',
  'shimmer.c',
  'spring.c',
  'universal_comb.c',
)
avx2_kernels += files('loop_kernels.c')
avx512_kernels += files('fdn_kernel.c', 'plate_kernel.c')
