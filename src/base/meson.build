library_sources += files(
  'audio.c',
  'cpu.c',
  'error.c',
  'format.c',
  'monotonic.c',
  'names.c',
  'notices.c',
  'pool.c',
  'printable.c',
  'quantity.c',
  'random.c',
  'ring.c',
)
program_sources += files('job.c', 'worker.c')
