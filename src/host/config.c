#include "host/config.h"

const char *const tr_backend_names[] = {"auto", "jack", "portaudio", "clock", NULL};
