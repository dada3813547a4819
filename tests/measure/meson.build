unit_tests += {
  'calibration_file': files('calibration_file.c'),
  'measure_archive': files('archive.c'),
  'measurement': files('measurement.c', 'echo_device.c') + sweep_stage,
}
threaded_tests += 'measurement'

if get_option('b_sanitize') == 'none'
  unit_tests += {
    'measure_realtime': files('realtime.c', 'echo_device.c', '../support/watched_calls.c') + sweep_stage,
  }
endif
