program_sources += files(
  'band_panel.c',
  'canvas.c',
  'chart.c',
  'detail_charts.c',
  'document.c',
  'frequency_panels.c',
  'modes_page.c',
  'paper.c',
  'plot.c',
  'spectrogram_panel.c',
  'time_panels.c',
)
