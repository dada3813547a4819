subdir('measure')
