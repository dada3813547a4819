subdir('convolver')
subdir('effects')
