# Each folder adds its files to these lists.
library_sources = [] # libtailroom: never prints, exits or knows a backend
avx2_kernels = [] # library files that are built as they are, and on x86-64 again for AVX2
avx512_kernels = [] # the same, and a third time for AVX-512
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

# A kernel is called only where the processor has its instructions.
kernel_sets = {'portable': [avx2_kernels + avx512_kernels, []]}
if host_machine.cpu_family() == 'x86_64'
  kernel_sets += {
    'avx2': [avx2_kernels + avx512_kernels, ['-mavx2', '-mfma', '-DTR_LANES=8']],
    'avx512': [avx512_kernels, ['-mavx512f', '-mfma', '-DTR_LANES=16']],
  }
endif

library_parts = []
foreach name, set : kernel_sets
  library_parts += static_library(
    name,
    set[0],
    c_args: set[1] + ['-ffp-contract=fast'],
    include_directories: includes,
    dependencies: library_deps,
    gnu_symbol_visibility: 'hidden',
  )
endforeach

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
