library_sources += files('fft.c', 'resample.c')

subdir('convolver')
subdir('effects')
