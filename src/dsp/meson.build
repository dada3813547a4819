library_sources += files('arena.c', 'fft.c', 'gain.c', 'limiter.c', 'pitch.c', 'resample.c')
avx512_kernels += files('block_kernels.c')

subdir('convolver')
subdir('effects')
