library_sources += files(
  'band_filter.c',
  'bands.c',
  'clipping.c',
  'levels.c',
  'least_squares.c',
  'octave_bank.c',
  'octave_levels.c',
  'stft.c',
)
