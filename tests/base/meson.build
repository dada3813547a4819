unit_tests += {
  'audio': files('audio.c'),
  'cpu': files('cpu.c'),
  'names': files('names.c'),
  'printable': files('printable.c'),
  'quantity': files('quantity.c'),
  'ring': files('ring.c'),
}
threaded_tests += 'ring'
