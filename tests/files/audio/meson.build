unit_tests += {
  'audio_reader': files('reader.c', 'specimens.c'),
  'audio_writer': files('specimens.c', 'writer.c'),
  'quantiser': files('quantiser.c'),
  'response_file': files('response_file.c', 'specimens.c'),
}
