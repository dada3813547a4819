subdir('decay')
subdir('sweep')
