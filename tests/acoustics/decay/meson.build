unit_tests += {
  'decay_analysis': files('analysis.c', 'made_room.c'),
  'decay_band_filter': files('band_filter.c', 'made_room.c'),
  'decay_curve': files('curve.c', 'made_room.c'),
  'decay_least_squares': files('least_squares.c'),
  'decay_onset': files('onset.c', 'made_room.c'),
  'decay_reshape': files('reshape.c', 'made_room.c'),
}
