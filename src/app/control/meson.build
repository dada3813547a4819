program_sources += files(
  'control_socket.c',
  'line_splitter.c',
  'remote.c',
)
