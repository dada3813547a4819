library_sources += files('folder.c', 'number_table.c', 'output_file.c', 'path.c', 'text_file.c', 'user_folders.c')
