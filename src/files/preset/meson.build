library_sources += files(
  'catalogue.c',
  'edit.c',
  'ini_draft.c',
  'ini_file.c',
  'preset_read.c',
  'preset_write.c',
)
