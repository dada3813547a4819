# Each folder adds its cmocka programs as name: sources.
unit_tests = {}
test_link_args = {} # for those that need any
threaded_tests = [] # the names of those that also run under ThreadSanitizer

subdir('base')
subdir('dsp')
subdir('acoustics')
subdir('engine')
subdir('files')
subdir('api')
subdir('host')
subdir('report')
subdir('measure')
subdir('app')
subdir('tui')

if get_option('b_sanitize') == 'none'
  unit_tests += {'watched_calls': files('support/watched_calls_test.c', 'support/watched_calls.c')}
endif

support = declare_dependency(
  link_with: static_library(
    'support',
    files('support/check.c', 'support/patches.c', 'support/random_edits.c', 'support/scratch.c'),
    include_directories: include_directories('.'),
    dependencies: [program, cmocka],
  ),
  include_directories: include_directories('.'),
  dependencies: [program, cmocka],
)

add_test_setup('tap', exe_wrapper: find_program('support/mend_tap'), is_default: true)
test_options = {'env': {'CMOCKA_MESSAGE_OUTPUT': 'TAP'}, 'protocol': 'tap', 'timeout': 600}

foreach name, sources : unit_tests
  test(
    name,
    executable('test_' + name, sources, dependencies: support, link_args: test_link_args.get(name, [])),
    suite: name in threaded_tests ? 'threads' : [],
    kwargs: test_options,
  )
endforeach

subdir('plugin')
if lv2.found()
  subdir('lv2host/fixtures.lv2')
endif
