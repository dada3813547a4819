# The plug-in's bundle. Its code is in src/plugin; meson builds into the folder of this file.
root = meson.project_source_root()
lv2_folder = get_option('lv2dir') / 'tailroom.lv2'

# FFTW's planner and wisdom belong to the whole process. A private copy keeps the plug-in and the
# host's other users of FFTW apart.
hide_archives = '-Wl,--exclude-libs,ALL'
archives = []
has_private_copies = true
foreach name : ['fftw3_threads', 'fftw3f_threads', 'fftw3', 'fftw3f']
  archives += cc.find_library(name, static: true, required: false)
  has_private_copies = has_private_copies and archives[-1].found()
endforeach
has_private_copies = has_private_copies and cc.links(
  'void fftw_make_planner_thread_safe(void); int main(void) { fftw_make_planner_thread_safe(); }',
  args: ['-shared', '-fPIC', '-Wl,-z,text', hide_archives],
  dependencies: archives + common_deps,
  name: 'static FFTW in a shared object',
)
if has_private_copies
  plugin_deps = common_deps + archives
  foreach shared : fftw_deps
    plugin_deps += shared.partial_dependency(compile_args: true, includes: true)
  endforeach
else
  message('The plug-in shares FFTW with its host: see docs/plugin.md')
  plugin_deps = library_deps
endif

exports = root / 'src/plugin/exports.map'
plugin = shared_module(
  'tailroom',
  files(root / 'src/plugin/plugin.c', root / 'src/plugin/sound.c'),
  name_prefix: '',
  objects: core.extract_all_objects(recursive: true),
  include_directories: includes,
  dependencies: plugin_deps + lv2,
  # As with the library, FFTW keeps memory and a lock that must outlast the last instance.
  link_args: [hide_archives, '-Wl,--version-script=' + exports, '-Wl,--gc-sections', '-Wl,-z,nodelete'],
  link_depends: exports,
  install: true,
  install_dir: lv2_folder,
)

turtle = custom_target(
  'turtle',
  command: [
    executable(
      'write_turtle',
      root / 'tools/lv2/turtle.c',
      include_directories: includes,
      link_with: core,
      dependencies: library_deps,
    ),
    root / 'presets',
    '@OUTPUT@',
    '@DEPFILE@',
  ],
  output: ['manifest.ttl', 'tailroom.ttl', 'presets.ttl'],
  depfile: 'turtle.d',
  depend_files: root / 'presets/meson.build',
  install: true,
  install_dir: lv2_folder,
)

# The bundle has its own presets, so it can be copied to another machine whole.
run_command('ln', '-sfn', root / 'presets', meson.current_build_dir() / 'presets', check: true)
install_subdir(root / 'presets', exclude_files: 'meson.build', exclude_directories: 'amplifiers', install_dir: lv2_folder)
