subdir('nodes')
