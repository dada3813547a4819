add_languages('cpp', native: false)

# Where a program in this folder looks for the shipped presets.
run_command(
  'ln', '-sfn', '../shipped-presets', meson.project_build_root() / 'tools' / 'shipped-presets',
  check: true,
)

executable(
  'bench',
  files(
    'callback.c',
    'command.c',
    'cost.c',
    'delays.c',
    'main.c',
    'material.c',
    'offline.c',
    'plain_dense.c',
    'players.c',
    'stream.c',
    'table.c',
    'timing.c',
    'zita.cc',
  ),
  cpp_args: ['-std=c++17'],
  dependencies: [program, meson.get_compiler('cpp').find_library('zita-convolver')],
)
