/* A client of JACK 1, JACK 2, or PipeWire's JACK library. */
#include "base/maths.h"
#include "host/backend.h"
#include "host/jack_ports.h"

#include <errno.h>
#include <jack/midiport.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    jack_port_t *ports[TR_HOST_MAX_CHANNELS];
    size_t count;
} port_set;

typedef struct {
    jack_client_t *client;
    port_set in;
    port_set out;
    jack_port_t *midi_in;
    bool midi_present[TR_HOST_MAX_CHANNELS];
    atomic_bool patched[TR_SIDES]; /* in_1 and in_2 */
    atomic_bool all_connected;
    atomic_bool orphaned;
} jack_driver;

static atomic_int orphan_count;

bool tr_jack_has_orphan(void)
{
    return atomic_load(&orphan_count) > 0;
}

bool tr_jack_is_redundant(void)
{
    const char *const libraries = getenv("LD_LIBRARY_PATH");

    return tr_pipewire_backend.list && tr_jack_is_pipewire() &&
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
    tr_period period = {.in_stride = 1, .out_stride = 1, .frames = frames};
    jack_position_t position;
    const bool rolls = jack_transport_query(driver->client, &position) == JackTransportRolling;

    tr_host_stream_set_tempo(
        stream, rolls && (position.valid & JackPositionBBT) ? position.beats_per_minute : 0.0);
    read_midi(stream, driver->midi_in, frames);
    for (size_t c = 0; c < stream->shape.in_count; ++c) {
        if (stream->inputs.kind != TR_LIST_NONE || atomic_load(&driver->patched[c])) {
            period.in[c] = jack_port_get_buffer(driver->in.ports[c], frames);
        }
    }
    for (size_t c = 0; c < driver->out.count; ++c) {
        period.out[c] = jack_port_get_buffer(driver->out.ports[c], frames);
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
    jack_latency_range_t span = {0, 0};

    for (size_t c = 0; c < set->count; ++c) {
        jack_latency_range_t range = {0, 0};

        jack_port_get_latency_range(set->ports[c], mode, &range);
        if (range.max > 0) {
            span.min = span.max == 0 || range.min < span.min ? range.min : span.min;
            span.max = range.max > span.max ? range.max : span.max;
        }
    }
    return span;
}

static void store_round_trip(tr_host_stream *stream, const port_set *in, const port_set *out)
{
    atomic_store(&stream->latency_frames, (size_t)latency_of(in, JackCaptureLatency).max +
                                              latency_of(out, JackPlaybackLatency).max);
}

/* We add no latency, so each side takes on that of the other. MIDI has no part in it. */
static void on_latency(jack_latency_callback_mode_t mode, void *context)
{
    tr_host_stream *const stream = context;
    const jack_driver *const driver = stream->driver;
    const bool capture = mode == JackCaptureLatency;
    const port_set *const to = capture ? &driver->out : &driver->in;
    jack_latency_range_t range = latency_of(capture ? &driver->in : &driver->out, mode);

    for (size_t c = 0; c < to->count; ++c) {
        jack_port_set_latency_range(to->ports[c], mode, &range);
    }
    if (atomic_load(&driver->all_connected)) {
        store_round_trip(stream, &driver->in, &driver->out);
    }
}

static int on_xrun(void *context)
{
    tr_host_stream *const stream = context;

    atomic_fetch_add(&stream->xruns, 1);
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

static void on_shutdown(void *context)
{
    tr_host_stream *const stream = context;
    jack_driver *const driver = stream->driver;

    if (!atomic_exchange(&driver->orphaned, true)) {
        atomic_fetch_add(&orphan_count, 1);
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
        atomic_store(&driver->patched[c], jack_port_connected(driver->in.ports[c]) > 0);
    }
}

/* Finds the other ends of one side, and pins the config to them. */
static tr_status find_side(jack_client_t *client, tr_port_kind kind, tr_channel_list *list,
                           char *pinned, port_set *ends, tr_error *error)
{
    const size_t usual = kind == TR_PORT_SOURCE ? 1 : TR_SIDES;

    tr_channel_list_fill(list, tr_min_size(usual, tr_jack_count_first_device(client, kind)));
    if (list->kind == TR_LIST_DEFAULT && list->count == 0) {
        list->kind = TR_LIST_NONE;
    }
    TR_TRY(tr_jack_resolve(client, kind, list, error));
    tr_channel_list_write(list, pinned);

    for (size_t c = 0; c < list->count; ++c) {
        ends->ports[ends->count] = jack_port_by_name(client, list->channels[c].port);
        ends->count += ends->ports[ends->count] != NULL;
    }
    return TR_OK;
}

static tr_status find_ends(tr_host_stream *stream, jack_client_t *client, tr_error *error)
{
    tr_host_config *const config = &stream->config;
    const bool usual_in = stream->inputs.kind == TR_LIST_DEFAULT;
    const bool usual_out = stream->outputs.kind == TR_LIST_DEFAULT;
    port_set in = {0};
    port_set out = {0};

    TR_TRY(find_side(client, TR_PORT_SOURCE, &stream->inputs, config->inputs, &in, error));
    TR_TRY(find_side(client, TR_PORT_DESTINATION, &stream->outputs, config->outputs, &out, error));
    store_round_trip(stream, &in, &out);

    if ((usual_in && in.count == 0) || (usual_out && out.count == 0)) {
        tr_host_stream_remark(
            stream,
            "JACK has no hardware %s; name a port with --input or --output, or patch by hand",
            usual_out && out.count == 0 ? "output" : "input");
    }

    /* A foot controller that is away must not keep the sound from coming back. */
    const tr_status status = tr_jack_resolve(client, TR_PORT_MIDI_SOURCE, &stream->midi, error);

    return config->pinned || config->midi_may_be_absent ? TR_OK : status;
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
                              tr_jack_is_pipewire() ? "they work with --backend pipewire"
                                                    : "set them where the server is started");
    }
    if (period_frames > TR_BRISK_PERIOD_FRAMES) {
        snprintf(stream->faster, sizeof stream->faster, "run '%s %d'",
                 tr_jack_is_pipewire() ? "tailroom --backend pipewire --block" : "jack_bufsize",
                 TR_BRISK_PERIOD_FRAMES);
    }
}

static tr_status open_jack(tr_host_stream *stream, tr_error *error)
{
    jack_driver *const driver = calloc(1, sizeof *driver);
    bool no_server = false;

    stream->driver = driver;
    if (!driver) {
        return tr_fail_memory(error);
    }
    driver->client = tr_jack_join(tr_host_client_name(&stream->config), &no_server);
    if (!driver->client && !no_server) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "the JACK server will not take a new client; see why with --verbose, "
                       "restart it, or use --backend portaudio");
    }
    if (!driver->client) {
        stream->found_nothing = true;
        return tr_fail(error, TR_ERR_DEVICE,
                       "no JACK server is running; start one, or choose something else from "
                       "'tailroom devices'");
    }

    snprintf(stream->shape.input_device, TR_HOST_NAME_SIZE, "%s", tr_jack_server_title());
    snprintf(stream->shape.output_device, TR_HOST_NAME_SIZE, "%s", tr_jack_server_title());
    stream->shape.has_midi = true;
    take_settings(stream, driver->client);
    jack_on_shutdown(driver->client, on_shutdown, stream);
    return find_ends(stream, driver->client, error);
}

static bool register_side(jack_client_t *client, const char *stem, unsigned long direction,
                          size_t count, port_set *set)
{
    for (set->count = 0; set->count < tr_max_size(count, TR_SIDES); ++set->count) {
        char name[32];

        snprintf(name, sizeof name, "%s_%zu", stem, set->count + 1);
        set->ports[set->count] =
            jack_port_register(client, name, JACK_DEFAULT_AUDIO_TYPE, direction, 0);
        if (!set->ports[set->count]) {
            return false;
        }
    }
    return true;
}

static bool activate(tr_host_stream *stream, jack_driver *driver)
{
    jack_client_t *const client = driver->client;

    driver->midi_in =
        jack_port_register(client, "midi_in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    return driver->midi_in &&
           register_side(client, "in", JackPortIsInput, stream->shape.in_count, &driver->in) &&
           register_side(client, "out", JackPortIsOutput, stream->shape.out_count, &driver->out) &&
           jack_set_process_callback(client, on_process, stream) == 0 &&
           jack_set_latency_callback(client, on_latency, stream) == 0 &&
           jack_set_xrun_callback(client, on_xrun, stream) == 0 &&
           jack_set_sample_rate_callback(client, on_rate, stream) == 0 &&
           jack_set_port_registration_callback(client, on_port, stream) == 0 &&
           jack_set_port_connect_callback(client, on_connection, stream) == 0 &&
           jack_activate(client) == 0;
}

static tr_status patch(jack_client_t *client, const char *from, const char *to, tr_error *error)
{
    const int result = jack_connect(client, from, to);

    if (result != 0 && result != EEXIST) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "JACK will not connect '%s' to '%s'; see that the other program is running, "
                       "or write none and patch by hand",
                       from, to);
    }
    return TR_OK;
}

/* Connects each MIDI port when it appears, and not again if the user takes the cable out. */
static void patch_midi(tr_host_stream *stream, jack_driver *driver)
{
    tr_midi_ports ports = {0};

    for (size_t i = 0; i < stream->midi.count; ++i) {
        const char *const name = stream->midi.channels[i].port;

        driver->midi_present[i] =
            jack_port_by_name(driver->client, name) &&
            (driver->midi_present[i] ||
             patch(driver->client, name, jack_port_name(driver->midi_in), NULL) == TR_OK);
    }
    tr_jack_list_midi(driver->client, driver->midi_in, &ports);
    tr_host_stream_set_midi_ports(stream, &ports);
}

static tr_status start_jack(tr_host_stream *stream, tr_error *error)
{
    jack_driver *const driver = stream->driver;

    if (!activate(stream, driver)) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "the JACK server refuses our ports; restart it, or see why with --verbose");
    }
    for (size_t c = 0; c < stream->outputs.count; ++c) {
        TR_TRY(patch(driver->client, jack_port_name(driver->out.ports[c]),
                     stream->outputs.channels[c].port, error));
    }
    for (size_t c = 0; c < stream->inputs.count; ++c) {
        TR_TRY(patch(driver->client, stream->inputs.channels[c].port,
                     jack_port_name(driver->in.ports[c]), error));
    }
    atomic_store(&driver->all_connected, true);
    patch_midi(stream, driver);
    return TR_OK;
}

/* A port that the user has since patched elsewhere is not missed. */
static bool misses_an_end(jack_client_t *client, const tr_channel_list *ends, const port_set *ours)
{
    for (size_t c = 0; c < ends->count; ++c) {
        if (!jack_port_by_name(client, ends->channels[c].port) &&
            jack_port_connected(ours->ports[c]) == 0) {
            return true;
        }
    }
    return false;
}

/* Under PipeWire the callback goes on when an interface is unplugged. Only its ports vanish. */
static void tend_jack(tr_host_stream *stream)
{
    jack_driver *const driver = stream->driver;

    if (misses_an_end(driver->client, &stream->outputs, &driver->out)) {
        tr_host_stream_lose(stream, "the output's port has gone");
    } else if (misses_an_end(driver->client, &stream->inputs, &driver->in)) {
        tr_host_stream_lose(stream, "the input's port has gone");
    } else {
        patch_midi(stream, driver);
    }
}

static void close_jack(tr_host_stream *stream)
{
    jack_driver *const driver = stream->driver;

    if (driver && driver->client) {
        jack_client_close(driver->client);
        atomic_fetch_sub(&orphan_count, atomic_load(&driver->orphaned));
    }
    free(driver);
}

const tr_backend_type tr_jack_backend = {
    .title = "the JACK server",
    .stalled = "the JACK server has stalled",
    .list = tr_jack_list,
    .open = open_jack,
    .start = start_jack,
    .tend = tend_jack,
    .close = close_jack,
};
