program_sources += files(
  'band_panel.c',
  'canvas.c',
  'chart.c',
  'frequency_panels.c',
  'heading.c',
  'plot.c',
  'spectrogram.c',
  'spectrogram_panel.c',
  'time_panels.c',
)
