lilv = dependency(
  'lilv-0',
  version: '>= 0.24.10',
  required: get_option('lilv'),
  include_type: 'system',
)
program_deps += [lilv]

if lilv.found()
  program_sources += files('instance.c', 'node.c', 'plugin.c', 'plugin_threads.c', 'world.c')
else
  program_sources += files('absent.c')
endif
