custom_target(
  command: executable('man_page', 'man_page.c', dependencies: command_line),
  output: 'tailroom.1',
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1',
)

custom_target(
  command: executable('completion', 'completion.c', dependencies: command_line),
  output: 'tailroom',
  capture: true,
  install: true,
  install_dir: get_option('datadir') / 'bash-completion' / 'completions',
)
