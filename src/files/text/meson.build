library_sources += files('encoding.c', 'failure.c', 'folder.c', 'number_table.c', 'output_file.c', 'text_file.c', 'user_folders.c')
