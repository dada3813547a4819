unit_tests += {
  'fft': files('fft.c'),
  'gain': files('gain.c'),
  'limiter': files('limiter.c'),
  'pitch': files('pitch.c'),
  'resample': files('resample.c'),
}

subdir('convolver')
subdir('effects')
