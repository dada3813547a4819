library_sources += files(
  'cut.c',
  'dynamics.c',
  'envelope.c',
  'fdn.c',
  'fdn_design.c',
  'follower.c',
  'loops.c',
  'loss.c',
  'pitch_shifter.c',
  'plate.c',
  'predelay.c',
  'rumble.c',
  'shell.c',
  'shimmer.c',
  'spring.c',
  'spring_design.c',
  'taps.c',
  'universal_comb.c',
)
avx2_kernels += files('loop_kernels.c')
avx512_kernels += files('cut_kernel.c', 'fdn_kernel.c', 'plate_kernel.c')
