library_sources += files(
  'lead_in.c',
  'loudness.c',
  'playable.c',
  'response_profile.c',
  'sixth_octaves.c',
  'trim.c',
)

subdir('decay')
subdir('room')
subdir('sweep')
