program_sources += files('stop_signals.c')

subdir('measure')
