library_sources += files('loudness.c', 'trim.c')

subdir('decay')
subdir('sweep')
