program_sources += files(
  'csv.c',
  'distortion_note.c',
  'figure_text.c',
  'json.c',
  'listing.c',
  'report.c',
  'response_text.c',
  'spectrum.c',
  'table.c',
  'trace.c',
)

subdir('plot')
