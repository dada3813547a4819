library_sources += files('ir_pool.c', 'macros.c', 'reverb.c')
