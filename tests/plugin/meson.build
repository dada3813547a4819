lilv = dependency('lilv-0', required: lv2.found() and get_option('tests').enabled(), include_type: 'system')

if lv2.found() and lilv.found()
  test(
    'plugin',
    executable(
      'test_plugin',
      'host.c',
      'plugin.c',
      '../support/check.c',
      '../support/scratch.c',
      get_option('b_sanitize') == 'none' ? '../support/watched_calls.c' : '../support/sanitizer_calls.c',
      c_args: [
        '-DTR_BUNDLE="@0@/"'.format(meson.project_build_root() / 'lv2/tailroom.lv2'),
        '-DTR_PRIVATE_COPIES=@0@'.format(has_private_copies.to_int()),
      ],
      include_directories: [includes, include_directories('..')],
      link_with: core,
      dependencies: library_deps + [cmocka, lilv, lv2],
    ),
    args: get_option('b_sanitize') == 'thread' ? ['*thread*'] : [],
    depends: [plugin, turtle],
    suite: 'threads',
    kwargs: test_options,
  )
endif
