library_sources += files(
  'allpass_chain.c',
  'comb_bank.c',
  'filter.c',
  'loop_plan.c',
  'table.c',
)
