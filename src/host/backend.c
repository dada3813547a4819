#include "host/backend.h"

const tr_backend_type *const tr_backend_types[] = {
    [TR_BACKEND_JACK] = &tr_jack_backend,
    [TR_BACKEND_PIPEWIRE] = &tr_pipewire_backend,
    [TR_BACKEND_PORTAUDIO] = &tr_portaudio_backend,
    [TR_BACKEND_CLOCK] = &tr_clock_backend,
};
