# Under a prefix such as ~/.local, systemd looks only in the data folder.
is_system_prefix = get_option('prefix') in ['/usr', '/usr/local']
unit_folder = (is_system_prefix ? 'lib' : get_option('datadir')) / 'systemd' / 'user'

foreach unit, words : {
  'tailroom.service': {'NAME': 'tailroom', 'FLAGS_FILE': 'service', 'SUFFIX': ''},
  'tailroom@.service': {'NAME': '%i', 'FLAGS_FILE': '%i', 'SUFFIX': ' for %i'},
}
  configure_file(
    input: 'tailroom.service.in',
    output: unit,
    configuration: words + {'PROGRAM': get_option('prefix') / get_option('bindir') / 'tailroom'},
    install_dir: unit_folder,
  )
endforeach
