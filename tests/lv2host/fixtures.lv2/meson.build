# Small plug-ins for tests/end_to_end/test_hosting.py.
shared_module('fixtures', 'fixtures.c', name_prefix: '', dependencies: [lv2, dependency('threads')])
configure_file(input: 'manifest.ttl', output: 'manifest.ttl', copy: true)
