subdir('audio')
subdir('preset')
subdir('report')
subdir('text')
