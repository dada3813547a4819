library_sources += files(
  'audio.c',
  'cpu.c',
  'error.c',
  'monotonic.c',
  'names.c',
  'notices.c',
  'printable.c',
  'quantity.c',
  'random.c',
  'ring.c',
)
