unit_tests += {
  'chart': files('chart.c'),
  'paper': files('paper.c'),
  'report_text': files('report_text.c'),
  'spectrum': files('spectrum.c'),
  'waterfall': files('waterfall.c'),
}
