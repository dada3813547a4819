library_sources += files(
  'convolver.c',
  'kernel.c',
  'layout.c',
  'schedule.c',
  'simd_portable.c',
  'stage.c',
  'transform.c',
)
avx2_sources += files('simd_avx2.c')
