#include "host/config.h"

const char *const tr_backend_names[] = {"auto", "jack", "pipewire", "portaudio", "clock", NULL};

const char *tr_host_client_name(const tr_host_config *config)
{
    return config->client_name[0] ? config->client_name : "tailroom";
}
