library_sources += files(
  'cut.c',
  'loop_kernels_portable.c',
  'loops.c',
  'loss.c',
)
avx2_sources += files('loop_kernels_avx2.c')
