library_sources += files('macros.c', 'reverb.c')
