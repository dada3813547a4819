subdir('audio')
subdir('preset')
subdir('text')
