library_sources += files(
  'audio.c',
  'cpu.c',
  'error.c',
  'names.c',
  'notices.c',
  'printable.c',
  'quantity.c',
  'random.c',
  'ring.c',
)
program_sources += files('monotonic.c')
