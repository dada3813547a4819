unit_tests += {
  'tui_drawing': files('drawing.c'),
  'tui_layout': files('layout.c'),
  'tui_plotting': files('plotting.c'),
  'tui_typing': files('typing.c'),
}
