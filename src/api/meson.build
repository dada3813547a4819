library_sources += files('reverb.c')
