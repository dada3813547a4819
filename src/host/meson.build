program_sources += files('host.c')
