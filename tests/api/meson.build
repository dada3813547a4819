unit_tests += {
  'reverb': files('reverb.c'),
}
