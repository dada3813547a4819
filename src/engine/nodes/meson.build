library_sources += files(
  'allpass_chain.c',
  'comb_bank.c',
  'convolver.c',
  'delay.c',
  'fdn.c',
  'filter.c',
  'loop_plan.c',
  'plate.c',
  'table.c',
  'taps.c',
)
