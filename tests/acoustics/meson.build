made_room = files('made_room.c')

unit_tests += {
  'band_filter': files('signal/band_filter.c') + made_room,
  'decay_analysis': files('iso3382/analysis.c') + made_room,
  'decay_curve': files('iso3382/curve.c') + made_room,
  'decay_model': files('iso3382/decay_model.c') + made_room,
  'decay_onset': files('iso3382/onset.c') + made_room,
  'decay_reshape': files('decay/reshape.c') + made_room,
  'least_squares': files('signal/least_squares.c'),
  'loudness': files('playback/loudness.c'),
  'playable': files('playback/playable.c'),
  'response_trim': files('playback/trim.c'),
}

subdir('sweep')
