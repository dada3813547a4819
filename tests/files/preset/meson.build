unit_tests += {
  'catalogue': files('catalogue.c'),
  'preset_file': files('preset_file.c'),
}
