unit_tests += {
  'channel_list': files('channel_list.c'),
  'errand': files('errand.c'),
  'host': files('host.c'),
  'library_noise': files('library_noise.c'),
  'memory_lock': files('memory_lock.c'),
  'host_stream': files('stream.c'),
}
