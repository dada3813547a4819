library_sources += files(
  'build.c',
  'controls.c',
  'engine.c',
  'graph.c',
  'ir.c',
  'knobs.c',
  'levels.c',
  'outline.c',
  'patch.c',
  'patch_text.c',
  'player.c',
  'probe.c',
  'rig.c',
  'voices.c',
)

subdir('nodes')
