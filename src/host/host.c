#include "host/host.h"

const char *const tr_backend_names[] = {"auto", "jack", "portaudio", "clock", NULL};
