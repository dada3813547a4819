unit_tests += {
  'convolver': files('convolver.c', 'rig.c'),
  'convolver_change': files('change.c', 'rig.c'),
  'convolver_layout': files('layout.c'),
  'convolver_simd': files('simd.c'),
}
