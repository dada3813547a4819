library_sources += files('arena.c', 'fft.c', 'gain.c', 'limiter.c', 'pitch.c', 'resample.c')

subdir('convolver')
subdir('effects')
