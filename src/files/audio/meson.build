library_sources += files(
  'byte_sink.c',
  'byte_source.c',
  'container.c',
  'ogg_serial.c',
  'quantiser.c',
  'reader.c',
  'response_file.c',
  'sample_format.c',
  'sndfile_open.c',
  'wav_header.c',
  'whole_file.c',
  'writer.c',
)
