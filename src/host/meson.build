program_sources += files(
  'alsa_names.c',
  'backend.c',
  'channel_list.c',
  'clock_backend.c',
  'config.c',
  'device_list.c',
  'device_scan.c',
  'host.c',
  'jack_backend.c',
  'library_noise.c',
  'portaudio_backend.c',
  'portaudio_devices.c',
  'realtime.c',
  'routing.c',
  'sequencer.c',
  'stream.c',
)

pipewire = dependency(
  'libpipewire-0.3',
  version: '>= 0.3.48',
  required: get_option('pipewire'),
  include_type: 'system',
)
program_deps += [dependency('alsa', include_type: 'system'), pipewire]

if pipewire.found()
  program_sources += files('pipewire_backend.c', 'pipewire_graph.c')
else
  program_sources += files('pipewire_absent.c')
endif
