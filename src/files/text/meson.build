library_sources += files('encoding.c', 'failure.c', 'output_file.c', 'text_file.c', 'user_folders.c')
