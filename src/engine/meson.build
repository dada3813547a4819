library_sources += files(
  'convolver_node.c',
  'dispatch.c',
  'engine.c',
  'graph.c',
  'job.c',
  'knobs.c',
  'outline.c',
  'patch.c',
  'patch_text.c',
  'player.c',
  'player_work.c',
  'probe.c',
  'responses.c',
  'ir.c',
  'tasks.c',
  'voices.c',
)

subdir('nodes')
