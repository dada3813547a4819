unit_tests += {
  'output_file': files('output_file.c'),
  'text_file': files('text_file.c'),
  'user_folders': files('user_folders.c'),
}
