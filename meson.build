project(
  'tailroom',
  'c',
  version: '0.2.0',
  license: 'GPL-2.0-or-later',
  meson_version: '>= 0.61',
  default_options: ['c_std=c17', 'buildtype=release', 'warning_level=3'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DTR_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-fno-math-errno',
    '-Wcast-qual',
    '-Wconversion',
    '-Wdouble-promotion',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wold-style-definition',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
  ),
  language: 'c',
)

# musl lacks these names from BSD.
foreach name, bits : {'ACCESSPERMS': '0777', 'DEFFILEMODE': '0666'}
  if not cc.has_header_symbol('sys/stat.h', name, args: '-D_GNU_SOURCE')
    add_project_arguments('-D@0@=@1@'.format(name, bits), language: 'c')
  endif
endforeach

# ARMv6 has no instructions for 64-bit atomics.
has_wide_atomics = cc.links(
  '_Atomic double value; int main(void) { value = value + 1.0; }',
  name: '64-bit atomics without libatomic',
)

fftw_deps = [
  dependency('fftw3', include_type: 'system'),
  dependency('fftw3f', include_type: 'system'),
  cc.find_library('fftw3_threads'),
  cc.find_library('fftw3f_threads'),
]
common_deps = [ # the plug-in links these as the library does, and FFTW privately
  cc.find_library('m'),
  dependency('threads'),
  has_wide_atomics ? [] : cc.find_library('atomic'),
  cc.find_library('dl', required: false),
  dependency('sndfile', include_type: 'system'),
  dependency('soxr', include_type: 'system'),
]
library_deps = common_deps + fftw_deps

program_deps = [
  dependency('cairo', include_type: 'system'),
  dependency('jack', include_type: 'system'),
  dependency('jansson', include_type: 'system'),
  dependency('ncursesw', include_type: 'system'),
  dependency('portaudio-2.0', include_type: 'system'),
]

includes = include_directories('.', 'include', 'src')

# Shipped presets are found through this link in a build tree, and at this path once installed.
run_command(
  'ln', '-sfn', meson.current_source_dir() / 'presets', meson.current_build_dir() / 'shipped-presets',
  check: true,
)
preset_folder = configuration_data()
preset_folder.set_quoted(
  'TR_PRESET_FOLDER',
  get_option('prefix') / get_option('datadir') / 'tailroom' / 'presets',
)
configure_file(output: 'preset_folder.h', configuration: preset_folder)

subdir('presets')
subdir('src')
subdir('systemd')

lv2 = dependency(
  'lv2',
  version: '>= 1.18',
  required: get_option('lv2').require(
    meson.can_run_host_binaries(),
    error_message: 'a cross build needs an exe_wrapper to write the Turtle',
  ),
  include_type: 'system',
)
if lv2.found()
  subdir('lv2/tailroom.lv2')
endif

cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if cmocka.found()
  subdir('tests')
endif

subdir('tools/fuzz')

if get_option('bench')
  subdir('tools/bench')
endif

# The program is linked here so that it lands at the top of the build folder.
tailroom = executable('tailroom', 'src/cli/main.c', dependencies: command_line, install: true)

libtailroom = shared_library(
  'tailroom',
  link_whole: core,
  dependencies: library_deps,
  link_args: '-Wl,-z,nodelete', # FFTW's planner keeps calling the lock that was loaded with it
  version: meson.project_version(),
  soversion: '0',
  install: true,
)
install_headers('include/tailroom/reverb.h', 'include/tailroom/status.h', subdir: 'tailroom')
import('pkgconfig').generate(
  name: 'tailroom',
  description: 'Reverbs, delays and convolution with no added latency',
  libraries: ['-L${libdir}', '-ltailroom'],
)

executable(
  'handclap',
  'examples/handclap.c',
  include_directories: 'include',
  link_with: libtailroom,
  dependencies: cc.find_library('m'),
)

manual_folder = get_option('datadir') / 'doc' / 'tailroom'
install_data('README.md', 'CONTRIBUTING.md', install_dir: manual_folder)
install_subdir('docs', install_dir: manual_folder)
install_subdir('examples', install_dir: manual_folder)

if meson.can_run_host_binaries()
  subdir('tools/manual')
endif
