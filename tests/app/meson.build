unit_tests += {
  'commands': files('commands.c'),
  'demo_phrase': files('demo_phrase.c'),
  'line_splitter': files('line_splitter.c'),
  'mapping': files('mapping.c'),
  'midi_clock': files('midi_clock.c'),
  'monitor': files('monitor.c'),
  'stream': files('stream.c'),
  'tap_tempo': files('tap_tempo.c'),
}
threaded_tests += ['commands', 'monitor', 'stream']

if get_option('b_sanitize') == 'none'
  unit_tests += {'realtime': files('realtime.c', '../support/watched_calls.c')}
endif
