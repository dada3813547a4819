/* A client of JACK 1, JACK 2, or PipeWire's JACK library. */
#include "host/routing.h"

#include <dlfcn.h>
#include <errno.h>
#include <jack/jack.h>
#include <jack/midiport.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    jack_port_t *ports[TR_PORT_KINDS][TR_HOST_MAX_CHANNELS + 1]; /* each kind ends with NULL */
} port_set;

typedef struct {
    jack_client_t *client;
    port_set own;
    atomic_bool patched[TR_SIDES]; /* in_1 and in_2 */
    atomic_bool all_connected;
    atomic_bool orphaned;
} jack_driver;

static const struct {
    const char *type;
    unsigned long their_direction;
    unsigned long our_direction;
} KINDS[TR_PORT_KINDS] = {
    [TR_PORT_SOURCE] = {JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, JackPortIsInput},
    [TR_PORT_DESTINATION] = {JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, JackPortIsOutput},
    [TR_PORT_MIDI_SOURCE] = {JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, JackPortIsInput},
};

static atomic_int orphan_count;

/*
 * Closing cancels JACK 2's notification thread, and hangs if that holds a lock, as it often does
 * while the server stops. So the thread that reports the stop is given time to end by itself.
 */
static pthread_key_t parting_key;
static atomic_int parting_threads;

enum {
    PARTING_LOOK_US = 1000,
    PARTING_LOOKS = 1000,
};

/* NULL for JACK 1, which lacks the function. Not every linker keeps a reference to it weak. */
static const char *library_version(void)
{
    const void *const symbol = dlsym(RTLD_DEFAULT, "jack_get_version_string");
    const char *(*get_version)(void) = NULL;

    memcpy(&get_version, &symbol, sizeof get_version);
    return get_version ? get_version() : NULL;
}

static bool is_pipewire(void)
{
    return library_version() && strstr(library_version(), "PipeWire");
}

static const char *server_name(void)
{
    return is_pipewire() ? "PipeWire" : "JACK server";
}

bool tr_jack_has_orphan(void)
{
    return atomic_load(&orphan_count) > 0;
}

bool tr_jack_is_redundant(void)
{
    const char *const libraries = getenv("LD_LIBRARY_PATH");

    return tr_pipewire_backend.scan && is_pipewire() &&
           !(libraries && strstr(libraries, "pipewire"));
}

static void read_midi(tr_host_stream *stream, jack_port_t *port, jack_nframes_t frames)
{
    void *const buffer = jack_port_get_buffer(port, frames);
    const uint32_t count = buffer ? jack_midi_get_event_count(buffer) : 0;

    for (uint32_t i = 0; i < count; ++i) {
        jack_midi_event_t event;

        if (jack_midi_event_get(&event, buffer, i) == 0) {
            tr_host_stream_add_midi(stream, event.buffer, event.size, event.time);
        }
    }
}

static int on_process(jack_nframes_t frames, void *context)
{
    tr_host_stream *const stream = context;
    jack_driver *const driver = stream->driver;
    jack_port_t *const *const outputs = driver->own.ports[TR_PORT_DESTINATION];
    tr_period period = {.in_stride = 1, .out_stride = 1, .frames = frames};
    jack_position_t position;
    const bool rolls = jack_transport_query(driver->client, &position) == JackTransportRolling;

    tr_host_stream_set_tempo(
        stream, rolls && (position.valid & JackPositionBBT) ? position.beats_per_minute : 0.0);
    read_midi(stream, driver->own.ports[TR_PORT_MIDI_SOURCE][0], frames);
    for (size_t c = 0; c < stream->shape.in_count; ++c) {
        if (stream->lists[TR_PORT_SOURCE].kind != TR_LIST_NONE ||
            atomic_load(&driver->patched[c])) {
            period.in[c] = jack_port_get_buffer(driver->own.ports[TR_PORT_SOURCE][c], frames);
        }
    }
    for (size_t c = 0; outputs[c]; ++c) {
        period.out[c] = jack_port_get_buffer(outputs[c], frames);
        if (period.out[c] && c >= stream->shape.out_count) {
            memset(period.out[c], 0, frames * sizeof(float));
        }
    }

    /* Taken from here, since JACK's own news of a change can overlap processing. */
    atomic_store(&stream->period_frames, frames);
    tr_host_stream_run(stream, &period);
    return 0;
}

/* The latency that spans those of the connected ports. */
static jack_latency_range_t latency_of(const port_set *set, jack_latency_callback_mode_t mode)
{
    const tr_port_kind kind = mode == JackCaptureLatency ? TR_PORT_SOURCE : TR_PORT_DESTINATION;
    jack_latency_range_t span = {0, 0};

    for (size_t c = 0; set->ports[kind][c]; ++c) {
        jack_latency_range_t range = {0, 0};

        jack_port_get_latency_range(set->ports[kind][c], mode, &range);
        if (range.max > 0) {
            span.min = span.max == 0 || range.min < span.min ? range.min : span.min;
            span.max = range.max > span.max ? range.max : span.max;
        }
    }
    return span;
}

static void store_round_trip(tr_host_stream *stream, const port_set *set)
{
    atomic_store(&stream->latency_frames, (size_t)latency_of(set, JackCaptureLatency).max +
                                              latency_of(set, JackPlaybackLatency).max);
}

/* We add no latency, so each side takes on that of the other. MIDI has no part in it. */
static void on_latency(jack_latency_callback_mode_t mode, void *context)
{
    tr_host_stream *const stream = context;
    const jack_driver *const driver = stream->driver;
    const tr_port_kind to = mode == JackCaptureLatency ? TR_PORT_DESTINATION : TR_PORT_SOURCE;
    jack_latency_range_t range = latency_of(&driver->own, mode);

    for (size_t c = 0; driver->own.ports[to][c]; ++c) {
        jack_port_set_latency_range(driver->own.ports[to][c], mode, &range);
    }
    if (atomic_load(&driver->all_connected)) {
        store_round_trip(stream, &driver->own);
    }
}

static int on_xrun(void *context)
{
    atomic_fetch_add(&((tr_host_stream *)context)->xruns, 1);
    return 0;
}

static int on_rate(jack_nframes_t rate_hz, void *context)
{
    tr_host_stream *const stream = context;

    if (rate_hz != stream->shape.rate_hz) {
        tr_host_stream_lose(stream, "the sample rate has changed");
    }
    return 0;
}

static void on_thread_end(void *unused)
{
    (void)unused;
    atomic_fetch_sub(&parting_threads, 1);
}

static void make_parting_key(void)
{
    pthread_key_create(&parting_key, on_thread_end);
}

static void on_shutdown(void *context)
{
    tr_host_stream *const stream = context;
    jack_driver *const driver = stream->driver;

    if (!atomic_exchange(&driver->orphaned, true)) {
        atomic_fetch_add(&orphan_count, 1);
        atomic_fetch_add(&parting_threads, 1);
        pthread_setspecific(parting_key, &parting_threads);
    }
    tr_host_stream_lose(stream, "the JACK server has stopped");
}

static void on_port(jack_port_id_t port, int registered, void *context)
{
    tr_host_stream *const stream = context;

    (void)port;
    (void)registered;
    atomic_store(&stream->needs_tending, true);
    tr_host_stream_alert(stream);
}

static void on_connection(jack_port_id_t from, jack_port_id_t to, int connected, void *context)
{
    const tr_host_stream *const stream = context;
    jack_driver *const driver = stream->driver;

    (void)to;
    on_port(from, connected, context);
    for (size_t c = 0; c < TR_SIDES; ++c) {
        atomic_store(&driver->patched[c],
                     jack_port_connected(driver->own.ports[TR_PORT_SOURCE][c]) > 0);
    }
}

/* Also gives the stream's channels the names that their aliases stand for. */
static void list_ports(tr_host_stream *stream, jack_client_t *client, tr_port_kind kind)
{
    const char **const names =
        jack_get_ports(client, NULL, KINDS[kind].type, KINDS[kind].their_direction);
    size_t hardware_count = 0;

    for (size_t i = 0; names && names[i]; ++i) {
        const jack_port_t *const named = jack_port_by_name(client, names[i]);
        tr_port port = {.backend = TR_BACKEND_JACK, .kind = kind};

        port.channel =
            named && (jack_port_flags(named) & JackPortIsPhysical) ? ++hardware_count : 0;
        snprintf(port.name, sizeof port.name, "%s", names[i]);
        tr_device_list_add_port(&stream->found, &port);
    }
    jack_free(names);

    for (size_t c = 0; c < stream->lists[kind].count; ++c) {
        char *const name = stream->lists[kind].channels[c].port;
        const jack_port_t *const named = name[0] ? jack_port_by_name(client, name) : NULL;

        if (named) {
            snprintf(name, TR_HOST_NAME_SIZE, "%s", jack_port_name(named));
        }
    }
}

/* The server is the one device, and all hardware ports are its channels. */
static void list_server(tr_host_stream *stream, jack_client_t *client)
{
    tr_device_list_free(&stream->found);
    for (tr_port_kind kind = 0; kind < TR_PORT_KINDS; ++kind) {
        list_ports(stream, client, kind);
    }

    tr_device server = {
        .backend = TR_BACKEND_JACK,
        .driver = "JACK",
        .inputs = tr_device_list_count_channels(&stream->found, 0, TR_PORT_SOURCE),
        .outputs = tr_device_list_count_channels(&stream->found, 0, TR_PORT_DESTINATION),
        .rate_hz = jack_get_sample_rate(client),
        .rates_hz = {jack_get_sample_rate(client)},
        .rate_count = 1,
        .period_frames = jack_get_buffer_size(client),
        .default_input = true,
        .default_output = true,
    };

    snprintf(server.name, sizeof server.name, "%s", server_name());
    tr_device_list_add(&stream->found, &server);
}

/* It never starts a server. */
static tr_status join_server(tr_host_stream *stream, const char *client_name, tr_error *error)
{
    jack_driver *const driver = stream->driver;
    jack_status_t status = 0;

    driver->client = jack_client_open(client_name, JackNoStartServer, &status);
    if (driver->client) {
        list_server(stream, driver->client);
        return TR_OK;
    }

    /* JACK 1 gives no reason where its server is not even installed. */
    stream->found_nothing =
        (status & JackServerFailed) || (!library_version() && status == JackFailure);
    return tr_fail(error, TR_ERR_DEVICE, "%s",
                   stream->found_nothing
                       ? "no JACK server is running; start one, or choose something else from "
                         "'tailroom devices'"
                       : "the JACK server will not take a new client; see why with --verbose, "
                         "restart it, or use --backend portaudio");
}

static tr_status scan_jack(tr_host_stream *stream, tr_error *error)
{
    join_server(stream, "tailroom-devices", error);
    return TR_OK;
}

/* The server has its own rate and period. */
static void take_settings(tr_host_stream *stream, jack_client_t *client)
{
    const tr_host_config *const config = &stream->config;
    const size_t period_frames = jack_get_buffer_size(client);

    stream->shape.rate_hz = jack_get_sample_rate(client);
    atomic_store(&stream->period_frames, period_frames);
    if ((config->rate_hz > 0.0 && config->rate_hz != stream->shape.rate_hz) ||
        (config->block_frames > 0 && config->block_frames != period_frames)) {
        tr_host_stream_remark(stream,
                              "JACK runs at %.0f Hz with a period of %zu frames, whatever --rate "
                              "and --block say; %s",
                              stream->shape.rate_hz, period_frames,
                              is_pipewire() ? "they work with --backend pipewire"
                                            : "set them where the server is started");
    }
    if (period_frames > TR_BRISK_PERIOD_FRAMES) {
        snprintf(stream->faster, sizeof stream->faster, "run '%s %d'",
                 is_pipewire() ? "tailroom --backend pipewire --block" : "jack_bufsize",
                 TR_BRISK_PERIOD_FRAMES);
    }
}

static tr_status open_jack(tr_host_stream *stream, tr_error *error)
{
    static pthread_once_t has_key = PTHREAD_ONCE_INIT;
    const jack_driver *const driver = stream->driver;
    port_set ends = {0};

    pthread_once(&has_key, make_parting_key);
    TR_TRY(join_server(stream, tr_host_client_name(&stream->config), error));
    take_settings(stream, driver->client);
    jack_on_shutdown(driver->client, on_shutdown, stream);
    TR_TRY(tr_routing_choose_ports(stream, server_name(), error));

    /* The numbers of the hardware's ports change as devices come and go. */
    tr_channel_list_write(&stream->lists[TR_PORT_SOURCE], stream->config.inputs);
    tr_channel_list_write(&stream->lists[TR_PORT_DESTINATION], stream->config.outputs);

    for (tr_port_kind kind = TR_PORT_SOURCE; kind <= TR_PORT_DESTINATION; ++kind) {
        for (size_t c = 0; c < stream->lists[kind].count; ++c) {
            ends.ports[kind][c] =
                jack_port_by_name(driver->client, stream->lists[kind].channels[c].port);
        }
    }
    store_round_trip(stream, &ends);
    return TR_OK;
}

static bool activate(tr_host_stream *stream, jack_driver *driver)
{
    jack_client_t *const client = driver->client;
    char name[TR_OWN_PORT_NAME_SIZE];

    for (tr_port_kind kind = 0; kind < TR_PORT_KINDS; ++kind) {
        for (size_t c = 0; tr_routing_name_own_port(stream, kind, c, name); ++c) {
            driver->own.ports[kind][c] =
                jack_port_register(client, name, KINDS[kind].type, KINDS[kind].our_direction, 0);
            if (!driver->own.ports[kind][c]) {
                return false;
            }
        }
    }
    return jack_set_process_callback(client, on_process, stream) == 0 &&
           jack_set_latency_callback(client, on_latency, stream) == 0 &&
           jack_set_xrun_callback(client, on_xrun, stream) == 0 &&
           jack_set_sample_rate_callback(client, on_rate, stream) == 0 &&
           jack_set_port_registration_callback(client, on_port, stream) == 0 &&
           jack_set_port_connect_callback(client, on_connection, stream) == 0 &&
           jack_activate(client) == 0;
}

static jack_port_t *own_port(const jack_driver *driver, tr_port_kind kind, size_t index)
{
    return driver->own.ports[kind][kind == TR_PORT_MIDI_SOURCE ? 0 : index];
}

static bool connect_port(tr_host_stream *stream, size_t index, const tr_port *port)
{
    const jack_driver *const driver = stream->driver;
    const char *const ours = jack_port_name(own_port(driver, port->kind, index));
    const int result = port->kind == TR_PORT_DESTINATION
                           ? jack_connect(driver->client, ours, port->name)
                           : jack_connect(driver->client, port->name, ours);

    return result == 0 || result == EEXIST;
}

static bool is_connected(const tr_host_stream *stream, size_t index, const tr_port *port)
{
    return jack_port_connected_to(own_port(stream->driver, port->kind, index), port->name) > 0;
}

static tr_status tend_jack(tr_host_stream *stream, tr_error *error)
{
    (void)error;
    list_server(stream, ((const jack_driver *)stream->driver)->client);
    tr_routing_follow(stream);
    return TR_OK;
}

static tr_status start_jack(tr_host_stream *stream, tr_error *error)
{
    jack_driver *const driver = stream->driver;

    if (!activate(stream, driver)) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "the JACK server refuses our ports; restart it, or see why with --verbose");
    }
    TR_TRY(tr_routing_connect(stream, TR_PORT_DESTINATION, error));
    TR_TRY(tr_routing_connect(stream, TR_PORT_SOURCE, error));
    atomic_store(&driver->all_connected, true);
    return tend_jack(stream, error);
}

static void close_jack(tr_host_stream *stream)
{
    jack_driver *const driver = stream->driver;

    for (int look = 0; atomic_load(&driver->orphaned) && atomic_load(&parting_threads) > 0 &&
                       look < PARTING_LOOKS;
         ++look) {
        usleep(PARTING_LOOK_US);
    }
    if (driver->client) {
        jack_client_close(driver->client);
        atomic_fetch_sub(&orphan_count, atomic_load(&driver->orphaned));
    }
}

const tr_backend_type tr_jack_backend = {
    .title = "the JACK server",
    .stalled = "the JACK server has stalled",
    .more_channels = "",
    .driver_bytes = sizeof(jack_driver),
    .scan = scan_jack,
    .open = open_jack,
    .start = start_jack,
    .tend = tend_jack,
    .close = close_jack,
    .connect = connect_port,
    .is_connected = is_connected,
};
