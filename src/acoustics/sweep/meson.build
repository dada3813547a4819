library_sources += files('simulated_room.c')
