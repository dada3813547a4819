# Each folder adds its cmocka programs as name: sources.
unit_tests = {}

subdir('base')
subdir('dsp')
subdir('acoustics')
subdir('engine')
subdir('files')
subdir('host')
subdir('app')
subdir('tui')

support = declare_dependency(
  link_with: static_library(
    'support',
    files('support/check.c', 'support/scratch.c'),
    include_directories: include_directories('.'),
    dependencies: [program, cmocka],
  ),
  include_directories: include_directories('.'),
  dependencies: [program, cmocka],
)

foreach name, sources : unit_tests
  test(
    name,
    executable('test_' + name, sources, dependencies: support),
    env: {'CMOCKA_MESSAGE_OUTPUT': 'TAP'},
    protocol: 'tap',
    timeout: 600,
  )
endforeach
