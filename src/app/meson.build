program_sources += files('offline.c', 'stop_signals.c')

subdir('measure')
