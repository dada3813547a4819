program_sources += files(
  'channel.c',
  'clients.c',
  'control_socket.c',
  'feed.c',
  'json.c',
  'line_splitter.c',
  'server.c',
  'status.c',
)
