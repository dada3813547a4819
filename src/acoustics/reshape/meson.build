library_sources += files(
  'band_decay.c',
  'band_grid.c',
  'draft.c',
  'envelope.c',
  'model.c',
  'noise_tail.c',
  'prediction.c',
  'range.c',
  'reshape.c',
  'solver.c',
  'synthesis.c',
)
