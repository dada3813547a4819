unit_tests += {
  'amplifier': files('amplifier.c', 'session_rig.c'),
  'clients': files('clients.c', 'session_rig.c'),
  'commands': files('commands.c', 'session_rig.c'),
  'demo_phrase': files('demo_phrase.c'),
  'foot_commands': files('foot_commands.c', 'session_rig.c'),
  'line_splitter': files('line_splitter.c'),
  'mapping': files('mapping.c'),
  'midi': files('midi.c', 'session_rig.c'),
  'midi_clock': files('midi_clock.c'),
  'monitor': files('monitor.c'),
  'queue': files('queue.c', 'session_rig.c'),
  'resume': files('resume.c', 'session_rig.c'),
  'songs': files('songs.c', 'session_rig.c'),
  'stream': files('stream.c'),
  'tap_tempo': files('tap_tempo.c'),
}
threaded_tests += ['clients', 'commands', 'monitor', 'queue', 'resume', 'songs', 'stream']

if get_option('b_sanitize') == 'none'
  unit_tests += {'realtime': files('realtime.c', '../support/watched_calls.c')}
endif
