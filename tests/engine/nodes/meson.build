reference_page = configuration_data()
reference_page.set_quoted('REFERENCE_PAGE', meson.project_source_root() / 'docs' / 'nodes.md')
configure_file(output: 'reference_page.h', configuration: reference_page)

unit_tests += {
  'node_classics': files('classics.c', 'rig.c'),
  'node_contract': files('contract.c', 'rig.c'),
  'node_reference': files('reference.c'),
  'node_reverbs': files('reverbs.c', 'rig.c'),
}
