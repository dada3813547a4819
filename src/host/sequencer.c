#include "host/sequencer.h"

#include "base/monotonic.h"
#include "base/names.h"
#include "host/channel_list.h"

#include <alsa/asoundlib.h>
#include <limits.h>

static const char DEVICE[] = "/dev/snd/seq";
static const double RETRY_S = 2.0;

/* SND_SEQ_PORT_CAP_UMP_ENDPOINT, which the headers lack before ALSA 1.2.10. */
static const unsigned CAP_UMP_ENDPOINT = 1U << 9;

struct tr_sequencer {
    char client_name[TR_HOST_CLIENT_NAME_SIZE];
    const tr_notices *notices;
    snd_seq_t *handle; /* or NULL */
    snd_seq_addr_t own;
    snd_midi_event_t *decoder;
    double retry_s;
    tr_sequencer_state state;

    /* By client and port: it was connected since it came or was chosen, so a cable that is taken
     * out by hand stays out. */
    bool was_connected[UCHAR_MAX + 1][UCHAR_MAX + 1];
};

static bool is_address(const char *name)
{
    int end = 0;

    return sscanf(name, "%*[0-9]:%*[0-9]%n", &end) == 0 && end > 0 && name[end] == '\0';
}

static bool fits_name(const tr_sequencer_port *port, const char *name)
{
    char address[TR_SEQUENCER_NAME_SIZE];

    if (is_address(name)) {
        snprintf(address, sizeof address, "%d:%d", port->client, port->port);
        return strcmp(address, name) == 0;
    }
    if (port->is_endpoint) {
        return strcasecmp(port->name, name) == 0 || strcasecmp(port->full_name, name) == 0;
    }
    if (tr_names_match(name, "all")) {
        return port->hardware;
    }
    return *name && (strcasestr(port->name, name) || strcasestr(port->full_name, name));
}

static bool fits_list(const tr_sequencer_port *port, const char *names)
{
    char copy[TR_HOST_LIST_SIZE];
    bool fits = false;

    snprintf(copy, sizeof copy, "%s", names);
    for (char *rest = copy; rest && !fits;) {
        fits = fits_name(port, tr_trim(strsep(&rest, ",")));
    }
    return fits;
}

static bool is_connected(const tr_sequencer *sequencer, const tr_sequencer_port *port)
{
    snd_seq_port_subscribe_t *cable = NULL;

    snd_seq_port_subscribe_alloca(&cable);
    snd_seq_port_subscribe_set_sender(
        cable, &(snd_seq_addr_t){(unsigned char)port->client, (unsigned char)port->port});
    snd_seq_port_subscribe_set_dest(cable, &sequencer->own);
    return snd_seq_get_port_subscription(sequencer->handle, cable) == 0;
}

static void add_port(tr_sequencer *sequencer, snd_seq_client_info_t *client,
                     const snd_seq_port_info_t *info)
{
    const unsigned sends = SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ;
    const char *const owner = snd_seq_client_info_get_name(client);
    const char *const name = snd_seq_port_info_get_name(info);
    tr_sequencer_state *const state = &sequencer->state;

    if ((snd_seq_port_info_get_capability(info) & (sends | SND_SEQ_PORT_CAP_NO_EXPORT)) != sends ||
        snd_seq_port_info_get_client(info) == SND_SEQ_CLIENT_SYSTEM ||
        state->port_count == TR_SEQUENCER_MAX_PORTS) {
        return;
    }

    tr_sequencer_port *const port = &state->ports[state->port_count++];

    *port = (tr_sequencer_port){
        .client = snd_seq_port_info_get_client(info),
        .port = snd_seq_port_info_get_port(info),
        .hardware = snd_seq_client_info_get_card(client) >= 0,
        .is_endpoint = snd_seq_port_info_get_capability(info) & CAP_UMP_ENDPOINT,
    };

    /* A card's port is named after the card already. A program's is often just "out". */
    snprintf(port->name, sizeof port->name, "%s%s%s", port->hardware ? "" : owner,
             port->hardware ? "" : " ", name);
    snprintf(port->full_name, sizeof port->full_name, "%s:%s", owner, name);
    port->connected = is_connected(sequencer, port);
}

static void list_ports(tr_sequencer *sequencer)
{
    snd_seq_client_info_t *client = NULL;
    snd_seq_port_info_t *port = NULL;

    snd_seq_client_info_alloca(&client);
    snd_seq_port_info_alloca(&port);
    sequencer->state.port_count = 0;
    snd_seq_client_info_set_client(client, -1);
    while (snd_seq_query_next_client(sequencer->handle, client) >= 0) {
        snd_seq_port_info_set_client(port, snd_seq_client_info_get_client(client));
        snd_seq_port_info_set_port(port, -1);
        while (snd_seq_query_next_port(sequencer->handle, port) >= 0) {
            add_port(sequencer, client, port);
        }
    }
}

/* `arrivals` hears of each port that is connected, and may be NULL. */
static void connect_chosen(tr_sequencer *sequencer, const tr_notices *arrivals)
{
    tr_sequencer_state *const state = &sequencer->state;

    list_ports(sequencer);
    for (tr_sequencer_port *port = state->ports; port < state->ports + state->port_count; ++port) {
        bool *const was_connected = &sequencer->was_connected[port->client][port->port];

        *was_connected |= port->connected;
        if (*was_connected || !fits_list(port, state->chosen)) {
            continue;
        }

        const int result =
            snd_seq_connect_from(sequencer->handle, sequencer->own.port, port->client, port->port);

        *was_connected = port->connected = result >= 0;
        if (port->connected) {
            tr_notify(arrivals, "the MIDI port '%s' is connected", port->name);
        } else {
            tr_notify(sequencer->notices, "cannot connect the MIDI port '%s': %s", port->name,
                      snd_strerror(result));
        }
    }
}

/* With a configuration of its own, so that ALSA's files are neither read nor complained about. */
static snd_seq_t *open_handle(void)
{
    static const char DEFINITION[] = "seq.hw { type hw }";
    snd_config_t *config = NULL;
    snd_input_t *text = NULL;
    snd_seq_t *handle = NULL;

    if (access(DEVICE, R_OK | W_OK) != 0 || snd_config_top(&config) < 0) {
        return NULL;
    }
    if (snd_input_buffer_open(&text, DEFINITION, sizeof DEFINITION - 1) == 0) {
        if (snd_config_load(config, text) < 0 ||
            snd_seq_open_lconf(&handle, "hw", SND_SEQ_OPEN_INPUT, SND_SEQ_NONBLOCK, config) < 0) {
            handle = NULL;
        }
        snd_input_close(text);
    }
    snd_config_delete(config);
    return handle;
}

static void open_client(tr_sequencer *sequencer)
{
    snd_seq_t *const handle = open_handle();

    sequencer->retry_s = tr_monotonic_s() + RETRY_S;
    if (!handle) {
        return;
    }
    snd_seq_set_client_name(handle, sequencer->client_name);

    const int port = snd_seq_create_simple_port(
        handle, "midi_in", SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE,
        SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_APPLICATION);

    if (port < 0 || snd_seq_connect_from(handle, port, SND_SEQ_CLIENT_SYSTEM,
                                         SND_SEQ_PORT_SYSTEM_ANNOUNCE) < 0) {
        snd_seq_close(handle);
        return;
    }
    sequencer->handle = handle;
    sequencer->own =
        (snd_seq_addr_t){(unsigned char)snd_seq_client_id(handle), (unsigned char)port};
    sequencer->state.available = true;
    connect_chosen(sequencer, sequencer->notices);
}

tr_sequencer *tr_sequencer_new(const char *client_name, const tr_notices *notices)
{
    tr_sequencer *const sequencer = calloc(1, sizeof *sequencer);

    if (!sequencer || snd_midi_event_new(0, &sequencer->decoder) < 0) {
        free(sequencer);
        return NULL;
    }
    snd_midi_event_no_status(sequencer->decoder, 1); /* no running status */
    snprintf(sequencer->client_name, sizeof sequencer->client_name, "%s", client_name);
    sequencer->notices = notices;
    open_client(sequencer);
    return sequencer;
}

void tr_sequencer_free(tr_sequencer *sequencer)
{
    if (sequencer && sequencer->handle) {
        snd_seq_close(sequencer->handle);
    }
    snd_midi_event_free(sequencer ? sequencer->decoder : NULL);
    free(sequencer);
}

const tr_sequencer_state *tr_sequencer_get_state(const tr_sequencer *sequencer)
{
    return &sequencer->state;
}

bool tr_sequencer_is_meant(const tr_sequencer *sequencer, const char *names, tr_backend backend)
{
    tr_channel_list list;

    if (tr_channel_list_parse(names, &list, NULL) != TR_OK) {
        return true;
    }
    if (list.kind != TR_LIST_GIVEN) {
        return false;
    }

    const char *const port = tr_channel_list_first_port(&list);

    return backend == TR_BACKEND_PORTAUDIO || backend == TR_BACKEND_CLOCK ||
           (port && (is_address(port) || tr_sequencer_check(sequencer, names, NULL) == TR_OK));
}

tr_status tr_sequencer_check(const tr_sequencer *sequencer, const char *names, tr_error *error)
{
    const tr_sequencer_state *const state = &sequencer->state;
    char copy[TR_HOST_LIST_SIZE];

    if (!state->available) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "the MIDI port '%.100s' needs the ALSA sequencer, and %s cannot be opened; "
                       "load snd-seq and join the group audio, or name a JACK port as CLIENT:PORT",
                       names, DEVICE);
    }
    snprintf(copy, sizeof copy, "%s", names);
    for (char *rest = copy; rest;) {
        const char *const name = tr_trim(strsep(&rest, ","));
        char choices[TR_MESSAGE_SIZE / 2] = "";
        bool found = *name == '\0';

        for (size_t i = 0; i < state->port_count; ++i) {
            found |= fits_name(&state->ports[i], name);
            tr_choices_add(choices, sizeof choices, state->ports[i].name);
        }
        if (!found) {
            return tr_fail(error, TR_ERR_DEVICE, "no MIDI port fits '%.100s'; %s%s", name,
                           *choices ? "there are " : "none is plugged in", choices);
        }
    }
    return TR_OK;
}

void tr_sequencer_choose(tr_sequencer *sequencer, const char *names)
{
    tr_sequencer_state *const state = &sequencer->state;

    for (tr_sequencer_port *port = state->ports; port < state->ports + state->port_count; ++port) {
        if (fits_list(port, state->chosen) && !fits_list(port, names)) {
            snd_seq_disconnect_from(sequencer->handle, sequencer->own.port, port->client,
                                    port->port);
        }
    }
    snprintf(state->chosen, sizeof state->chosen, "%s", names);
    memset(sequencer->was_connected, 0, sizeof sequencer->was_connected);
    if (sequencer->handle) {
        connect_chosen(sequencer, NULL);
    }
}

int tr_sequencer_fd(const tr_sequencer *sequencer)
{
    struct pollfd watched = {.fd = -1};

    if (sequencer->handle) {
        snd_seq_poll_descriptors(sequencer->handle, &watched, 1, POLLIN);
    }
    return watched.fd;
}

static void follow_announcement(tr_sequencer *sequencer, const snd_seq_event_t *event)
{
    tr_sequencer_state *const state = &sequencer->state;
    const snd_seq_addr_t at = event->data.addr;
    const bool has_gone = event->type == SND_SEQ_EVENT_PORT_EXIT;

    if (has_gone) {
        sequencer->was_connected[at.client][at.port] = false;
    }
    for (tr_sequencer_port *port = state->ports; port < state->ports + state->port_count; ++port) {
        port->connected = is_connected(sequencer, port);
        if (has_gone && port->client == at.client && port->port == at.port &&
            fits_list(port, state->chosen)) {
            tr_notify(sequencer->notices,
                      "the MIDI port '%s' has gone; it is connected again when it returns",
                      port->name);
        }
    }

    /* A port that goes loses its cables first, and has to stay listed until that is told of. */
    if (event->type != SND_SEQ_EVENT_PORT_UNSUBSCRIBED &&
        event->type != SND_SEQ_EVENT_PORT_SUBSCRIBED) {
        connect_chosen(sequencer, sequencer->notices);
    }
}

static bool decode(snd_midi_event_t *decoder, const snd_seq_event_t *event,
                   tr_midi_message *message)
{
    *message = (tr_midi_message){0};

    const long size = snd_midi_event_decode(decoder, message->bytes, sizeof message->bytes, event);

    return size > 0 && tr_midi_is_wanted(message->bytes, (size_t)size);
}

bool tr_sequencer_next(tr_sequencer *sequencer, tr_midi_message *message)
{
    snd_seq_event_t *event = NULL;

    if (!sequencer->handle && *sequencer->state.chosen && tr_monotonic_s() >= sequencer->retry_s) {
        open_client(sequencer);
    }
    while (sequencer->handle) {
        const int result = snd_seq_event_input(sequencer->handle, &event);

        if (result == -ENOSPC) {
            /* The kernel's queue ran over, and announcements may have been lost with it. */
            memset(sequencer->was_connected, 0, sizeof sequencer->was_connected);
            connect_chosen(sequencer, sequencer->notices);
        } else if (result < 0) {
            break;
        } else if (event->source.client == SND_SEQ_CLIENT_SYSTEM) {
            follow_announcement(sequencer, event);
        } else if (decode(sequencer->decoder, event, message)) {
            return true;
        }
    }
    return false;
}
