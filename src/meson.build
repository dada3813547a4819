# Each folder adds its files to these lists.
library_sources = [] # libtailroom: never prints, exits or knows a backend
avx2_sources = [] # library kernels built with AVX2 and FMA, and called only where the CPU has them
program_sources = [] # the rest of the program but its command line

subdir('base')
subdir('dsp')
subdir('acoustics')
subdir('engine')
subdir('files')
subdir('api')
subdir('host')
subdir('lv2host')
subdir('report')
subdir('measure')
subdir('app')
subdir('tui')
subdir('cli')

library_parts = []
if host_machine.cpu_family() == 'x86_64' and avx2_sources.length() > 0
  library_parts += static_library(
    'avx2',
    avx2_sources,
    c_args: ['-mavx2', '-mfma', '-ffp-contract=fast'],
    include_directories: includes,
    dependencies: library_deps,
    gnu_symbol_visibility: 'hidden',
  )
endif

core = static_library(
  'core',
  library_sources,
  include_directories: includes,
  dependencies: library_deps,
  link_whole: library_parts,
  gnu_symbol_visibility: 'hidden',
)

program = declare_dependency(
  link_with: [
    static_library(
      'program',
      program_sources,
      include_directories: includes,
      dependencies: library_deps + program_deps,
    ),
    core,
  ],
  include_directories: includes,
  dependencies: library_deps + program_deps,
)

command_line = declare_dependency(
  link_with: static_library('cli', cli_sources, dependencies: program),
  dependencies: program,
)
