library_sources += files('loudness.c', 'playable.c', 'trim.c')

subdir('decay')
subdir('room')
subdir('sweep')
