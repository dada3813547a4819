library_sources += files('fft.c', 'gain.c', 'limiter.c', 'resample.c')

subdir('convolver')
subdir('effects')
