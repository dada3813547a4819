unit_tests += {
  'alsa_names': files('alsa_names.c'),
  'backend': files('backend.c'),
  'channel_list': files('channel_list.c'),
  'host': files('host.c'),
  'library_noise': files('library_noise.c'),
  'memory_lock': files('memory_lock.c'),
  'routing': files('routing.c'),
  'host_stream': files('stream.c'),
}
