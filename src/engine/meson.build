library_sources += files(
  'build.c',
  'engine.c',
  'events.c',
  'graph.c',
  'ir.c',
  'knob_travel.c',
  'knobs.c',
  'levels.c',
  'outline.c',
  'patch.c',
  'patch_text.c',
  'player.c',
  'probe.c',
  'rig.c',
  'tempo.c',
  'voices.c',
  'wiring.c',
)
program_sources += files('executor.c')

subdir('nodes')
