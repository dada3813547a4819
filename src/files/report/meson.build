program_sources += files(
  'csv.c',
  'figure_text.c',
  'json.c',
  'spectrum.c',
  'table.c',
)

subdir('plot')
