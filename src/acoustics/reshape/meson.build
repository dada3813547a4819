library_sources += files(
  'band_decay.c',
  'cutoff.c',
  'draft.c',
  'model.c',
  'noise_tail.c',
  'octave_solver.c',
  'plan.c',
  'range.c',
  'reshape.c',
  'solver.c',
  'synthesis.c',
  'warp.c',
)
