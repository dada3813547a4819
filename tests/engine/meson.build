unit_tests += {
  'events': files('events.c'),
  'graph': files('graph.c'),
  'hand_over': files('hand_over.c'),
  'inline': files('inline.c'),
  'knobs': files('knobs.c'),
  'player': files('player.c'),
  'rig': files('rig.c'),
  'turns': files('turns.c'),
  'wiring': files('wiring.c'),
}
threaded_tests += ['events', 'hand_over']

subdir('nodes')
