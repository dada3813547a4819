library_sources += files(
  'lead_in.c',
  'loudness.c',
  'playable.c',
  'response_profile.c',
  'trim.c',
)
