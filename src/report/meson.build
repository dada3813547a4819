program_sources += files(
  'csv.c',
  'figure_text.c',
  'json.c',
  'listing.c',
  'report.c',
  'spectrum.c',
  'table.c',
  'trace.c',
)

subdir('plot')
