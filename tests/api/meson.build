unit_tests += {
  'allocation': files('allocation.c'),
  'reverb': files('reverb.c'),
}

wraps = []
foreach name : [
  'aligned_alloc', 'calloc', 'fftw_alloc_complex', 'fftw_alloc_real', 'malloc', 'posix_memalign',
  'realloc', 'strdup',
]
  wraps += '-Wl,--wrap=' + name
endforeach
test_link_args += {'allocation': wraps}
