/*
 * A native PipeWire client. It links its own ports to the device's, one channel to one channel, so
 * the session manager neither remixes the sound nor moves it to another device.
 */
#include "base/maths.h"
#include "host/pipewire_graph.h"
#include "host/routing.h"

#include <pipewire/filter.h>
#include <spa/control/control.h>
#include <spa/param/latency-utils.h>
#include <spa/pod/iter.h>
#include <stdio.h>
#include <string.h>

enum {
    SHORTEST_QUANTUM = 16, /* a forced quantum holds for the whole desktop */
    SETTLING_CYCLES = 4,   /* a new driver, rate or quantum takes effect within these */
};

static const double START_PATIENCE_S = 5.0;
/* A suspended device takes a moment to wake. A paused program's link never becomes active. */
static const double LINK_PATIENCE_S = 3.0;

/* Each port's share of the filter's memory. */
typedef struct {
    struct spa_latency_info to_hardware; /* as the ports that it is linked to report it */
} node_port;

/* The longest latency among the ports of one side, for the audio thread. */
typedef struct {
    _Atomic float quanta;
    _Atomic float seconds;
    atomic_uint frames;
} side_latency;

/* The link between one of our ports and the far end that a list names. */
typedef struct {
    struct pw_proxy *link; /* or NULL */
    struct spa_hook proxy_hook;
    struct spa_hook link_hook;
    enum pw_link_state state;
} pipewire_cable;

typedef struct {
    tr_pw_graph graph;
    struct pw_filter *filter;
    struct spa_hook hook;
    node_port *ports[TR_PORT_KINDS][TR_HOST_MAX_CHANNELS + 1];   /* each kind ends with NULL */
    pipewire_cable cables[TR_PORT_KINDS * TR_HOST_MAX_CHANNELS]; /* kind by kind */
    side_latency latencies[TR_PORT_DESTINATION + 1];
    size_t awaited_cycles;

    atomic_bool started;
    atomic_size_t cycles;
    atomic_uint rate_hz;

    /* The audio thread: where the driver's clock should stand in the next cycle. */
    uint32_t clock_id;
    uint64_t next_position;
} pipewire_driver;

static size_t latency_frames(const side_latency *side, uint32_t quantum, uint32_t rate_hz)
{
    return (size_t)(atomic_load(&side->quanta) * (float)quantum +
                    atomic_load(&side->seconds) * (float)rate_hz) +
           atomic_load(&side->frames);
}

static void pass_on_latency(const pipewire_driver *driver, node_port *const *ports,
                            const struct spa_latency_info *through)
{
    for (; *ports; ++ports) {
        struct spa_latency_info own = (*ports)->to_hardware;
        const struct spa_pod *values[2];
        uint8_t space[1024];
        struct spa_pod_builder builder;

        own.direction = SPA_DIRECTION_REVERSE(through->direction);
        spa_pod_builder_init(&builder, space, sizeof space);
        values[0] = spa_latency_build(&builder, SPA_PARAM_Latency, through);
        values[1] = spa_latency_build(&builder, SPA_PARAM_Latency, &own);
        pw_filter_update_params(driver->filter, *ports, values, TR_COUNT(values));
    }
}

/*
 * An input hears from the outputs upstream of it, and an output from the inputs downstream. We add
 * no latency, so each side takes on that of the other. MIDI has no part in it.
 */
static void on_parameter(void *context, void *changed, uint32_t id, const struct spa_pod *value)
{
    pipewire_driver *const driver = ((tr_host_stream *)context)->driver;
    struct spa_latency_info latency;
    struct spa_latency_info span;
    bool is_news = false;

    if (id != SPA_PARAM_Latency || !value || spa_latency_parse(value, &latency) < 0) {
        return;
    }

    const bool capture = latency.direction == SPA_DIRECTION_OUTPUT;
    const tr_port_kind kind = capture ? TR_PORT_SOURCE : TR_PORT_DESTINATION;

    spa_latency_info_combine_start(&span, latency.direction);
    for (node_port *const *port = driver->ports[kind]; *port; ++port) {
        if (*port == changed) {
            (*port)->to_hardware = latency;
            is_news = true;
        }
        if ((*port)->to_hardware.direction == latency.direction) {
            spa_latency_info_combine(&span, &(*port)->to_hardware);
        }
    }
    spa_latency_info_combine_finish(&span);
    if (is_news) {
        atomic_store(&driver->latencies[kind].quanta, span.max_quantum);
        atomic_store(&driver->latencies[kind].seconds, (float)span.max_ns / 1e9F);
        atomic_store(&driver->latencies[kind].frames, (unsigned)span.max_rate);
        pass_on_latency(driver, driver->ports[capture ? TR_PORT_DESTINATION : TR_PORT_SOURCE],
                        &span);
    }
}

static void on_state(void *context, enum pw_filter_state before, enum pw_filter_state now,
                     const char *message)
{
    const pipewire_driver *const driver = ((tr_host_stream *)context)->driver;

    (void)before;
    (void)message;
    if (atomic_load(&driver->started) &&
        (now == PW_FILTER_STATE_ERROR || now == PW_FILTER_STATE_UNCONNECTED)) {
        tr_host_stream_lose(context, "PipeWire has stopped");
    }
}

static void add_midi_events(tr_host_stream *stream, const struct spa_data *data)
{
    struct spa_pod *const pod =
        data->data
            ? spa_pod_from_data(data->data, data->maxsize, data->chunk->offset, data->chunk->size)
            : NULL;
    struct spa_pod_control *control = NULL;

    if (!pod || !spa_pod_is_sequence(pod)) {
        return;
    }
    SPA_POD_SEQUENCE_FOREACH((struct spa_pod_sequence *)pod, control)
    {
        if (control->type == SPA_CONTROL_Midi) {
            tr_host_stream_add_midi(stream, SPA_POD_BODY(&control->value),
                                    SPA_POD_BODY_SIZE(&control->value), control->offset);
        }
    }
}

static double tempo_of(const struct spa_io_position *position)
{
    const struct spa_io_segment_bar *const bar = &position->segments[0].bar;

    return position->state == SPA_IO_POSITION_STATE_RUNNING && position->n_segments > 0 &&
                   (bar->flags & SPA_IO_SEGMENT_BAR_FLAG_VALID)
               ? bar->bpm
               : 0.0;
}

static void on_cycle(void *context, struct spa_io_position *position)
{
    tr_host_stream *const stream = context;
    pipewire_driver *const driver = stream->driver;
    const struct spa_io_clock clock = position->clock;
    const uint32_t frames = (uint32_t)clock.duration;
    const uint32_t rate_hz = clock.rate.denom;
    const bool started = atomic_load(&driver->started);
    node_port *const midi_in = driver->ports[TR_PORT_MIDI_SOURCE][0];
    struct pw_buffer *const midi = pw_filter_dequeue_buffer(midi_in);
    tr_period period = {.in_stride = 1, .out_stride = 1, .frames = frames};

    /* In every cycle, since a buffer that is not handed back at once is the last to arrive. */
    if (midi && started) {
        add_midi_events(stream, &midi->buffer->datas[0]);
    }
    if (midi) {
        pw_filter_queue_buffer(midi_in, midi);
    }
    for (size_t c = 0; driver->ports[TR_PORT_SOURCE][c]; ++c) {
        period.in[c] = pw_filter_get_dsp_buffer(driver->ports[TR_PORT_SOURCE][c], frames);
    }
    for (size_t c = 0; driver->ports[TR_PORT_DESTINATION][c]; ++c) {
        period.out[c] = pw_filter_get_dsp_buffer(driver->ports[TR_PORT_DESTINATION][c], frames);
        if (period.out[c]) {
            memset(period.out[c], 0, frames * sizeof(float));
        }
    }

    atomic_store(&driver->rate_hz, rate_hz);
    atomic_store(&stream->period_frames, frames);
    atomic_store(&stream->latency_frames,
                 latency_frames(&driver->latencies[TR_PORT_SOURCE], frames, rate_hz) +
                     latency_frames(&driver->latencies[TR_PORT_DESTINATION], frames, rate_hz));
    tr_host_stream_set_tempo(stream, tempo_of(position));
    if (started && rate_hz != stream->shape.rate_hz) {
        tr_host_stream_lose(stream, "the sample rate has changed");
    } else if (started) {
        /* PipeWire tells a client of no xruns, but a missed cycle leaves a gap in the clock. */
        atomic_fetch_add(&stream->xruns,
                         clock.id == driver->clock_id && clock.position != driver->next_position);
        tr_host_stream_run(stream, &period);
    }
    driver->clock_id = clock.id;
    driver->next_position = clock.position + frames;
    atomic_fetch_add(&driver->cycles, 1);
}

/* A latency is a wish, of which the graph follows the shortest. The flags force what they say. */
static struct pw_properties *node_properties(const tr_host_stream *stream)
{
    const tr_host_config *const config = &stream->config;
    const size_t quantum = tr_max_size(tr_host_stream_wanted_period(stream), SHORTEST_QUANTUM);
    const double rate_hz = config->rate_hz > 0.0 ? config->rate_hz : TR_DEFAULT_RATE_HZ;
    struct pw_properties *const properties =
        pw_properties_new(PW_KEY_NODE_NAME, tr_host_client_name(config), PW_KEY_MEDIA_TYPE, "Audio",
                          PW_KEY_MEDIA_CATEGORY, "Duplex", PW_KEY_MEDIA_ROLE, "DSP",
                          PW_KEY_NODE_ALWAYS_PROCESS, "true", PW_KEY_NODE_LOCK_RATE, "true", NULL);

    if (!properties) {
        return NULL;
    }
    pw_properties_setf(properties, PW_KEY_NODE_LATENCY, "%zu/%.0f", quantum, rate_hz);
    if (config->block_frames > 0) {
        pw_properties_setf(properties, PW_KEY_NODE_FORCE_QUANTUM, "%zu", quantum);
    }
    if (config->rate_hz > 0.0) {
        pw_properties_setf(properties, PW_KEY_NODE_FORCE_RATE, "%.0f", rate_hz);
    }
    return properties;
}

/* The id of the port for a channel of a list. SPA_ID_INVALID if it is not in the graph. */
static uint32_t own_port(const tr_host_stream *stream, tr_port_kind kind, size_t index)
{
    const pipewire_driver *const driver = stream->driver;
    char name[TR_OWN_PORT_NAME_SIZE];

    tr_routing_name_own_port(stream, kind, index, name);
    return tr_pw_graph_find_port(&driver->graph, pw_filter_get_node_id(driver->filter), name);
}

static bool has_ports(void *context)
{
    const pipewire_driver *const driver = ((tr_host_stream *)context)->driver;
    bool has_all = true;

    for (tr_port_kind kind = 0; kind < TR_PORT_KINDS; ++kind) {
        for (size_t c = 0; driver->ports[kind][c]; ++c) {
            has_all &= own_port(context, kind, c) != SPA_ID_INVALID;
        }
    }
    return has_all;
}

static bool add_node(tr_host_stream *stream, pipewire_driver *driver)
{
    static const struct pw_filter_events events = {
        .version = PW_VERSION_FILTER_EVENTS,
        .state_changed = on_state,
        .param_changed = on_parameter,
        .process = on_cycle,
    };
    char name[TR_OWN_PORT_NAME_SIZE];

    driver->filter = pw_filter_new(driver->graph.core, tr_host_client_name(&stream->config),
                                   node_properties(stream));
    if (!driver->filter) {
        return false;
    }
    pw_filter_add_listener(driver->filter, &driver->hook, &events, stream);
    for (tr_port_kind kind = 0; kind < TR_PORT_KINDS; ++kind) {
        const char *const format =
            kind == TR_PORT_MIDI_SOURCE ? "8 bit raw midi" : "32 bit float mono audio";

        for (size_t c = 0; tr_routing_name_own_port(stream, kind, c, name); ++c) {
            driver->ports[kind][c] = pw_filter_add_port(
                driver->filter,
                kind == TR_PORT_DESTINATION ? PW_DIRECTION_OUTPUT : PW_DIRECTION_INPUT,
                PW_FILTER_PORT_FLAG_MAP_BUFFERS, sizeof(node_port),
                pw_properties_new(PW_KEY_FORMAT_DSP, format, PW_KEY_PORT_NAME, name, NULL), NULL,
                0);
            if (!driver->ports[kind][c]) {
                return false;
            }
        }
    }
    return pw_filter_connect(driver->filter,
                             PW_FILTER_FLAG_RT_PROCESS | PW_FILTER_FLAG_CUSTOM_LATENCY, NULL,
                             0) >= 0 &&
           tr_pw_graph_await(&driver->graph, has_ports, stream, START_PATIENCE_S);
}

static void on_link_info(void *context, const struct pw_link_info *info)
{
    ((pipewire_cable *)context)->state = info->state;
}

static void on_link_error(void *context, int sequence, int result, const char *message)
{
    (void)sequence;
    (void)message;
    /* A patchbay may have been quicker to make the same link. */
    ((pipewire_cable *)context)->state =
        result == -EEXIST ? PW_LINK_STATE_ACTIVE : PW_LINK_STATE_ERROR;
}

static void unplug_cable(pipewire_cable *cable)
{
    if (cable->link) {
        spa_hook_remove(&cable->proxy_hook);
        spa_hook_remove(&cable->link_hook);
        pw_proxy_destroy(cable->link);
        cable->link = NULL;
    }
}

static bool connect_port(tr_host_stream *stream, size_t index, const tr_port *port)
{
    static const struct pw_proxy_events proxy_events = {.version = PW_VERSION_PROXY_EVENTS,
                                                        .error = on_link_error};
    static const struct pw_link_events link_events = {.version = PW_VERSION_LINK_EVENTS,
                                                      .info = on_link_info};
    pipewire_driver *const driver = stream->driver;
    pipewire_cable *const cable =
        &driver->cables[(size_t)port->kind * TR_HOST_MAX_CHANNELS + index];
    const bool outward = port->kind == TR_PORT_DESTINATION;
    char ours[16];
    char theirs[16];

    snprintf(ours, sizeof ours, "%u", own_port(stream, port->kind, index));
    snprintf(theirs, sizeof theirs, "%u", port->id);

    const struct spa_dict_item ends[] = {{PW_KEY_LINK_OUTPUT_PORT, outward ? ours : theirs},
                                         {PW_KEY_LINK_INPUT_PORT, outward ? theirs : ours}};
    const struct spa_dict properties = {.n_items = TR_COUNT(ends), .items = ends};

    unplug_cable(cable);
    cable->link = pw_core_create_object(driver->graph.core, "link-factory", PW_TYPE_INTERFACE_Link,
                                        PW_VERSION_LINK, &properties, 0);
    cable->state = PW_LINK_STATE_INIT;
    if (cable->link) {
        pw_proxy_add_listener(cable->link, &cable->proxy_hook, &proxy_events, cable);
        pw_proxy_add_object_listener(cable->link, &cable->link_hook, &link_events, cable);
    }
    return cable->link != NULL;
}

static bool is_connected(const tr_host_stream *stream, size_t index, const tr_port *port)
{
    const pipewire_driver *const driver = stream->driver;
    const uint32_t ours = own_port(stream, port->kind, index);

    return port->kind == TR_PORT_DESTINATION ? tr_pw_graph_has_link(&driver->graph, ours, port->id)
                                             : tr_pw_graph_has_link(&driver->graph, port->id, ours);
}

static bool links_are_decided(void *context)
{
    const pipewire_driver *const driver = context;
    bool decided = true;

    for (size_t i = 0; i < TR_COUNT(driver->cables); ++i) {
        const pipewire_cable *const cable = &driver->cables[i];

        decided &= !cable->link || cable->state == PW_LINK_STATE_ACTIVE ||
                   cable->state == PW_LINK_STATE_ERROR;
    }
    return decided;
}

static tr_status link_audio(tr_host_stream *stream, pipewire_driver *driver, tr_error *error)
{
    tr_pw_graph_list_ports(&driver->graph, &stream->found);
    TR_TRY(tr_routing_connect(stream, TR_PORT_SOURCE, error));
    TR_TRY(tr_routing_connect(stream, TR_PORT_DESTINATION, error));
    tr_pw_graph_await(&driver->graph, links_are_decided, driver, LINK_PATIENCE_S);

    for (size_t i = 0; i < TR_COUNT(driver->cables); ++i) {
        if (driver->cables[i].state == PW_LINK_STATE_ERROR) {
            return tr_fail(error, TR_ERR_DEVICE,
                           "PipeWire will not connect the %s; stop the program that holds the "
                           "device, or see why with --verbose",
                           i < TR_HOST_MAX_CHANNELS ? "input" : "output");
        }
    }
    return TR_OK;
}

static void on_graph_change(void *context)
{
    tr_host_stream *const stream = context;
    const pipewire_driver *const driver = stream->driver;

    if (driver->graph.ended) {
        tr_host_stream_lose(stream, "PipeWire has stopped");
    } else {
        tr_pw_graph_list_ports(&driver->graph, &stream->found);
        tr_routing_follow(stream);
    }
}

static void remark_on_settings(tr_host_stream *stream)
{
    const tr_host_config *const config = &stream->config;
    const size_t quantum = atomic_load(&stream->period_frames);

    if ((config->rate_hz > 0.0 && config->rate_hz != stream->shape.rate_hz) ||
        (config->block_frames > 0 && config->block_frames != quantum)) {
        tr_host_stream_remark(
            stream,
            "PipeWire runs at %.0f Hz with a quantum of %zu frames, not as "
            "--rate and --block say; it keeps to powers of two, and to the limits that "
            "'pw-metadata -n settings' shows",
            stream->shape.rate_hz, quantum);
    } else if (quantum > TR_BRISK_PERIOD_FRAMES) {
        snprintf(stream->faster, sizeof stream->faster, "run 'tailroom --block %d'",
                 TR_BRISK_PERIOD_FRAMES);
    }
}

static bool has_settled(void *context)
{
    const pipewire_driver *const driver = context;

    return atomic_load(&driver->cycles) >= driver->awaited_cycles;
}

/* The links are made before the start, since it is the device that decides the rate. */
static tr_status join_devices(tr_host_stream *stream, pipewire_driver *driver, tr_error *error)
{
    if (!add_node(stream, driver)) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "PipeWire refuses our ports; restart it, or see why with --verbose");
    }
    TR_TRY(link_audio(stream, driver, error));
    driver->graph.changed = on_graph_change;
    driver->graph.changed_context = stream;
    on_graph_change(stream);

    driver->awaited_cycles = atomic_load(&driver->cycles) + SETTLING_CYCLES;
    if (!tr_pw_graph_await(&driver->graph, has_settled, driver, START_PATIENCE_S)) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "PipeWire does not start the device; stop the program that holds it, or "
                       "choose another from 'tailroom devices'");
    }
    stream->shape.rate_hz = atomic_load(&driver->rate_hz);
    remark_on_settings(stream);
    return TR_OK;
}

/*
 * Priority is asked for only once the devices are found. RealtimeKit turns away a user who asks
 * too often, as the attempts to get an unplugged device back would.
 */
static tr_status open_pipewire(tr_host_stream *stream, tr_error *error)
{
    pipewire_driver *const driver = stream->driver;

    TR_TRY(tr_pw_scan(stream, error));

    /* Some desktops run PipeWire for video alone, and leave the sound to PulseAudio. */
    if (stream->optional && stream->found.device_count == 0) {
        stream->found_nothing = true;
        return tr_fail(error, TR_ERR_DEVICE, "PipeWire has no sound device");
    }
    TR_TRY(tr_routing_choose_ports(stream, "PipeWire", error));
    TR_TRY(tr_pw_graph_open(&driver->graph, true, error));

    const tr_status status = join_devices(stream, driver, error);

    pw_thread_loop_unlock(driver->graph.loop);
    return status;
}

static tr_status start_pipewire(tr_host_stream *stream, tr_error *error)
{
    (void)error;
    atomic_store(&((pipewire_driver *)stream->driver)->started, true);
    return TR_OK;
}

static void close_pipewire(tr_host_stream *stream)
{
    pipewire_driver *const driver = stream->driver;

    if (driver->filter) {
        pw_thread_loop_lock(driver->graph.loop);
        driver->graph.changed = NULL;
        atomic_store(&driver->started, false);
        for (size_t i = 0; i < TR_COUNT(driver->cables); ++i) {
            unplug_cable(&driver->cables[i]);
        }
        pw_filter_disconnect(driver->filter);
        pw_filter_destroy(driver->filter);
        pw_thread_loop_unlock(driver->graph.loop);
    }
    tr_pw_graph_close(&driver->graph);
}

const tr_backend_type tr_pipewire_backend = {
    .title = "PipeWire",
    .stalled = "PipeWire has stalled",
    .more_channels = ", another device, or the card's Pro Audio profile",
    .driver_bytes = sizeof(pipewire_driver),
    .scan = tr_pw_scan,
    .open = open_pipewire,
    .start = start_pipewire,
    .close = close_pipewire,
    .fit = tr_device_fit,
    .connect = connect_port,
    .is_connected = is_connected,
};
