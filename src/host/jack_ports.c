#include "host/jack_ports.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *flag;
    const char *noun;
    const char *type;
    unsigned long direction;
} port_class;

static const port_class CLASSES[] = {
    [TR_PORT_SOURCE] = {"--input", "input", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput},
    [TR_PORT_DESTINATION] = {"--output", "output", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput},
    [TR_PORT_MIDI_SOURCE] = {"--midi", "MIDI input", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput},
};

/* NULL for JACK 1, which lacks the function. Not every linker keeps a reference to it weak. */
static const char *library_version(void)
{
    const void *const symbol = dlsym(RTLD_DEFAULT, "jack_get_version_string");
    const char *(*get_version)(void) = NULL;

    memcpy(&get_version, &symbol, sizeof get_version);
    return get_version ? get_version() : NULL;
}

jack_client_t *tr_jack_join(const char *client_name, bool *no_server)
{
    jack_status_t status = 0;
    jack_client_t *const client = jack_client_open(client_name, JackNoStartServer, &status);

    /* JACK 1 gives no reason where its server is not even installed. */
    *no_server = (status & JackServerFailed) || (!library_version() && status == JackFailure);
    return client;
}

bool tr_jack_is_pipewire(void)
{
    const char *const version = library_version();

    return version && strstr(version, "PipeWire");
}

const char *tr_jack_server_title(void)
{
    return tr_jack_is_pipewire() ? "PipeWire" : "JACK server";
}

/* Ends with NULL, or is NULL. For jack_free. */
static const char **find_ports(jack_client_t *client, tr_port_kind kind, unsigned long flags)
{
    return jack_get_ports(client, NULL, CLASSES[kind].type, CLASSES[kind].direction | flags);
}

static size_t count_names(const char *const *names)
{
    size_t count = 0;

    while (names && names[count]) {
        ++count;
    }
    return count;
}

/* From 1, or 0 if it is not there. */
static size_t place_of(const char *name, const char *const *names)
{
    for (size_t i = 0; names && names[i]; ++i) {
        if (strcmp(name, names[i]) == 0) {
            return i + 1;
        }
    }
    return 0;
}

size_t tr_jack_count_first_device(jack_client_t *client, tr_port_kind kind)
{
    const char **const names = find_ports(client, kind, JackPortIsPhysical);
    size_t count = 0;

    while (names && names[count] &&
           strncmp(names[count], names[0], strcspn(names[0], ":") + 1) == 0) {
        ++count;
    }
    jack_free(names);
    return count;
}

static size_t count_hardware(jack_client_t *client, tr_port_kind kind)
{
    const char **const names = find_ports(client, kind, JackPortIsPhysical);
    const size_t count = count_names(names);

    jack_free(names);
    return count;
}

/* The port's own name, which an alias or a number stands for. NULL if there is none. */
static const char *name_of(jack_client_t *client, const tr_channel *channel,
                           const char *const *hardware)
{
    if (channel->number > 0) {
        return channel->number <= count_names(hardware) ? hardware[channel->number - 1] : NULL;
    }

    const jack_port_t *const port = jack_port_by_name(client, channel->port);

    return port ? jack_port_name(port) : NULL;
}

static tr_status refuse(tr_port_kind kind, const tr_channel *channel, size_t hardware_count,
                        const char *const *ports, tr_error *error)
{
    const port_class *const class = &CLASSES[kind];
    char choices[TR_MESSAGE_SIZE / 2] = "";

    for (size_t i = 0; ports && ports[i]; ++i) {
        tr_choices_add(choices, sizeof choices, ports[i]);
    }

    const char *const remedy =
        choices[0] ? "choose from " : "it has no port of that kind: plug one in, or write none";

    if (channel->number > 0) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "%s: JACK has no %s %zu, as its hardware has %zu; %s%s", class->flag,
                       class->noun, channel->number, hardware_count, remedy, choices);
    }
    return tr_fail(error, TR_ERR_DEVICE, "%s: JACK has no port '%s' that can be the %s; %s%s",
                   class->flag, channel->port, class->noun, remedy, choices);
}

tr_status tr_jack_resolve(jack_client_t *client, tr_port_kind kind, tr_channel_list *list,
                          tr_error *error)
{
    const char **const ports = find_ports(client, kind, 0);
    const char **const hardware = find_ports(client, kind, JackPortIsPhysical);
    tr_status status = TR_OK;

    for (size_t i = 0; i < list->count && status == TR_OK; ++i) {
        tr_channel *const channel = &list->channels[i];
        const char *const name = name_of(client, channel, hardware);

        if (name && place_of(name, ports) > 0) {
            snprintf(channel->port, sizeof channel->port, "%s", name);
            channel->number = 0;
        } else {
            status = refuse(kind, channel, count_names(hardware), ports, error);
        }
    }
    jack_free(hardware);
    jack_free(ports);
    return status;
}

static tr_status list_ports(jack_client_t *client, tr_port_kind kind, tr_device_list *list,
                            tr_error *error)
{
    static const char OURS[] = "tailroom:";
    const char **const ports = find_ports(client, kind, 0);
    const char **const hardware = find_ports(client, kind, JackPortIsPhysical);
    tr_status status = TR_OK;

    for (size_t i = 0; ports && ports[i]; ++i) {
        if (strncmp(ports[i], OURS, strlen(OURS)) == 0) {
            continue;
        }

        tr_port *const port = tr_device_list_add_port(list);

        if (!port) {
            status = tr_fail_memory(error);
            break;
        }
        *port = (tr_port){
            .backend = TR_BACKEND_JACK, .kind = kind, .channel = place_of(ports[i], hardware)};
        snprintf(port->name, sizeof port->name, "%s", ports[i]);
    }
    jack_free(hardware);
    jack_free(ports);
    return status;
}

void tr_jack_list_midi(jack_client_t *client, const jack_port_t *own, tr_midi_ports *list)
{
    const char **const ports = find_ports(client, TR_PORT_MIDI_SOURCE, 0);

    for (; list->count < TR_MOST_MIDI_PORTS && ports && ports[list->count]; ++list->count) {
        snprintf(list->names[list->count], TR_HOST_NAME_SIZE, "%s", ports[list->count]);
        list->connected[list->count] = jack_port_connected_to(own, ports[list->count]);
    }
    jack_free(ports);
}

static tr_status list_server(jack_client_t *client, tr_device_list *list, tr_error *error)
{
    tr_device *const server = tr_device_list_add(list);

    if (!server) {
        return tr_fail_memory(error);
    }
    *server = (tr_device){
        .backend = TR_BACKEND_JACK,
        .driver = "JACK",
        .inputs = count_hardware(client, TR_PORT_SOURCE),
        .outputs = count_hardware(client, TR_PORT_DESTINATION),
        .rate_hz = jack_get_sample_rate(client),
        .rate_count = 1,
        .period_frames = jack_get_buffer_size(client),
        .default_input = true,
        .default_output = true,
    };
    server->rates_hz[0] = server->rate_hz;
    snprintf(server->name, sizeof server->name, "%s", tr_jack_server_title());

    TR_TRY(list_ports(client, TR_PORT_SOURCE, list, error));
    TR_TRY(list_ports(client, TR_PORT_DESTINATION, list, error));
    return list_ports(client, TR_PORT_MIDI_SOURCE, list, error);
}

tr_status tr_jack_list(tr_device_list *list, tr_error *error)
{
    bool no_server = false;
    jack_client_t *const client = tr_jack_join("tailroom-devices", &no_server);

    if (!client) {
        return TR_OK;
    }

    const tr_status status = list_server(client, list, error);

    jack_client_close(client);
    return status;
}
