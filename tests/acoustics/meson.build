unit_tests += {
  'loudness': files('loudness.c'),
  'response_trim': files('trim.c'),
}

subdir('decay')
subdir('sweep')
