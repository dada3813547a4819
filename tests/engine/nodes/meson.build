unit_tests += {
  'node_classics': files('classics.c', 'rig.c'),
  'node_contract': files('contract.c', 'rig.c'),
  'node_reverbs': files('reverbs.c', 'rig.c'),
}
