foreach parser : ['preset', 'command', 'protocol', 'calibration']
  if get_option('fuzz')
    executable(
      'fuzz_' + parser,
      parser + '.c',
      dependencies: program,
      link_args: '-fsanitize=fuzzer',
    )
  endif

  if cmocka.found()
    inputs = meson.current_source_dir() / 'inputs' / parser
    test(
      parser + '_fuzz_inputs',
      executable(
        'replay_' + parser,
        [parser + '.c', 'replay.c'],
        c_args: '-DTR_FUZZ_INPUTS="@0@"'.format(inputs),
        dependencies: support,
      ),
      kwargs: test_options,
    )
  endif
endforeach
