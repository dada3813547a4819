unit_tests += {
  'effects_cut': files('cut.c'),
  'effects_fdn': files('fdn.c'),
  'effects_fdn_design': files('fdn_design.c'),
  'effects_line': files('delay_line.c'),
  'effects_loops': files('loops.c'),
}
