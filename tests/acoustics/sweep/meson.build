sweep_stage = files('stage.c')

unit_tests += {
  'simulated_room': files('simulated_room.c'),
  'sweep': files('sweep.c') + sweep_stage,
  'sweep_calibration': files('calibration.c') + sweep_stage,
  'sweep_clap': files('clap.c') + sweep_stage,
  'sweep_deconvolve': files('deconvolve.c') + sweep_stage,
  'sweep_delay': files('delay.c') + sweep_stage,
  'sweep_diagnosis': files('diagnosis.c') + sweep_stage,
  'sweep_repeats': files('repeats.c') + sweep_stage,
}
