install_data(
  'allpass.ini',
  'comb.ini',
  'dense-32.ini',
  'dense-64.ini',
  'schroeder-3ap.ini',
  'schroeder-fixed.ini',
  'schroeder-logan.ini',
  'schroeder-series.ini',
  'schroeder.ini',
  install_dir: get_option('datadir') / 'tailroom' / 'presets',
)
