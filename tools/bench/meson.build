add_languages('cpp', native: false)

# Where a program in this folder looks for the shipped presets.
run_command(
  'ln', '-sfn', '../shipped-presets', meson.project_build_root() / 'tools' / 'shipped-presets',
  check: true,
)

bench_parts = declare_dependency(
  link_with: static_library(
    'parts',
    files('material.c', 'players.c', 'stream.c', 'table.c', 'timing.c', 'zita.cc'),
    cpp_args: ['-std=c++17'],
    dependencies: program,
  ),
  dependencies: [program, meson.get_compiler('cpp').find_library('zita-convolver')],
)

executable(
  'bench',
  files(
    'callback.c',
    'command.c',
    'cost.c',
    'delays.c',
    'main.c',
    'offline.c',
    'plain_dense.c',
    'song.c',
  ),
  dependencies: bench_parts,
)

# served.py runs these two.
executable('touch', 'touch.c', dependencies: bench_parts)
if cc.has_header('valgrind/callgrind.h')
  executable('footprint', 'footprint.c', dependencies: bench_parts)
endif
