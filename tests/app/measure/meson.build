unit_tests += {
  'calibration_file': files('calibration_file.c'),
  'measure_archive': files('archive.c'),
  'measurement': files('measurement.c', 'echo_device.c') + sweep_stage,
}
threaded_tests += 'measurement'
