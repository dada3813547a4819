unit_tests += {
  'loudness': files('loudness.c'),
  'playable': files('playable.c'),
  'response_trim': files('trim.c'),
}

subdir('decay')
subdir('sweep')
