library_sources += files(
  'convolver.c',
  'layout.c',
  'partitions.c',
  'stage.c',
  'transform.c',
)
avx512_kernels += files('simd.c')
