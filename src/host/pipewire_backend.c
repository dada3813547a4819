/*
 * A native PipeWire client. It links its own ports to the device's, one channel to one channel, so
 * the session manager neither remixes the sound nor moves it to another device.
 */
#include "base/maths.h"
#include "host/backend.h"
#include "host/pipewire_devices.h"
#include "host/pipewire_node.h"

#include <stdio.h>
#include <stdlib.h>

/* A suspended device takes a moment to wake. A paused program's link never becomes active. */
static const double LINK_PATIENCE_S = 3.0;

/* The link between one of our ports and the far end that a list names. */
typedef struct {
    uint32_t far_port; /* SPA_ID_INVALID while it is away */
    struct pw_proxy *link;
    struct spa_hook proxy_hook;
    struct spa_hook link_hook;
    enum pw_link_state state;
} pipewire_cable;

typedef struct {
    tr_pw_graph graph;
    tr_pw_node *node;
    pipewire_cable cables[TR_PORT_MIDI_SOURCE + 1][TR_HOST_MAX_CHANNELS]; /* by tr_port_kind */
} pipewire_driver;

static tr_channel_list *list_of(tr_host_stream *stream, tr_port_kind kind)
{
    return kind == TR_PORT_SOURCE        ? &stream->inputs
           : kind == TR_PORT_DESTINATION ? &stream->outputs
                                         : &stream->midi;
}

static bool uses_numbers(const tr_channel_list *list)
{
    return list->kind == TR_LIST_DEFAULT || tr_channel_list_highest(list) > 0;
}

/* Settles the device of one side, which may be none, and pins the config to it. */
static tr_status choose_device(tr_host_stream *stream, tr_port_kind kind,
                               const tr_pw_object **device, tr_error *error)
{
    const tr_pw_graph *const graph = &((const pipewire_driver *)stream->driver)->graph;
    const bool input = kind == TR_PORT_SOURCE;
    const bool needed = uses_numbers(list_of(stream, kind));
    char *const name = input ? stream->config.input_device : stream->config.output_device;

    *device = needed ? tr_pw_default_device(graph, kind) : NULL;
    if (name[0]) {
        /* A side that is not needed now may be put to use when the pinned config is opened. */
        const tr_status status = tr_pw_find_device(graph, kind, name, stream->config.pinned, device,
                                                   needed ? error : NULL);

        if (status != TR_OK) {
            *device = NULL;
            return needed ? status : TR_OK;
        }
    }
    if (*device) {
        snprintf(name, TR_HOST_NAME_SIZE, "%s", tr_pw_text(*device, PW_KEY_NODE_NAME));
    }
    return TR_OK;
}

static tr_status find_audio_ends(tr_host_stream *stream, tr_port_kind kind, tr_error *error)
{
    pipewire_driver *const driver = stream->driver;
    const bool input = kind == TR_PORT_SOURCE;
    tr_channel_list *const list = list_of(stream, kind);
    const tr_pw_object *device = NULL;

    TR_TRY(choose_device(stream, kind, &device, error));
    snprintf(input ? stream->shape.input_device : stream->shape.output_device, TR_HOST_NAME_SIZE,
             "%s", device && uses_numbers(list) ? tr_pw_title(device) : "PipeWire");

    if (device) {
        tr_channel_list_fill(list, tr_min_size(input ? 1 : TR_SIDES,
                                               tr_pw_count_channels(&driver->graph, device, kind)));
    } else if (list->kind == TR_LIST_DEFAULT) {
        list->kind = TR_LIST_NONE;
        tr_host_stream_remark(
            stream, "PipeWire has no %s device; plug one in and choose it, or name a port",
            input ? "input" : "output");
    }
    for (size_t c = 0; c < list->count; ++c) {
        const tr_pw_object *port = NULL;

        TR_TRY(tr_pw_find_port(&driver->graph, device, kind, &list->channels[c], &port, error));
        driver->cables[kind][c].far_port = port->id;
    }
    return TR_OK;
}

/* Pins the ports by name. A foot controller that is away must not keep the sound from returning. */
static tr_status find_midi_ends(tr_host_stream *stream, tr_error *error)
{
    const pipewire_driver *const driver = stream->driver;

    for (size_t i = 0; i < stream->midi.count && !stream->config.pinned; ++i) {
        tr_channel *const channel = &stream->midi.channels[i];
        const tr_pw_object *port = NULL;
        const tr_status status =
            tr_pw_find_port(&driver->graph, NULL, TR_PORT_MIDI_SOURCE, channel, &port, error);

        if (status == TR_OK) {
            tr_pw_port_name(&driver->graph, port, channel->port);
            channel->number = 0;
        } else if (!stream->config.midi_may_be_absent) {
            return status;
        }
    }
    tr_channel_list_write(&stream->midi, stream->config.midi);
    return TR_OK;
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

static void plug_cable(pipewire_driver *driver, tr_port_kind kind, size_t index)
{
    static const struct pw_proxy_events proxy_events = {.version = PW_VERSION_PROXY_EVENTS,
                                                        .error = on_link_error};
    static const struct pw_link_events link_events = {.version = PW_VERSION_LINK_EVENTS,
                                                      .info = on_link_info};
    pipewire_cable *const cable = &driver->cables[kind][index];
    const bool outward = kind == TR_PORT_DESTINATION;
    char ours[16];
    char theirs[16];

    snprintf(ours, sizeof ours, "%u", tr_pw_node_port(driver->node, kind, index));
    snprintf(theirs, sizeof theirs, "%u", cable->far_port);

    const struct spa_dict_item ends[] = {{PW_KEY_LINK_OUTPUT_PORT, outward ? ours : theirs},
                                         {PW_KEY_LINK_INPUT_PORT, outward ? theirs : ours}};
    const struct spa_dict properties = {.n_items = TR_COUNT(ends), .items = ends};

    cable->link = pw_core_create_object(driver->graph.core, "link-factory", PW_TYPE_INTERFACE_Link,
                                        PW_VERSION_LINK, &properties, 0);
    cable->state = cable->link ? PW_LINK_STATE_INIT : PW_LINK_STATE_ERROR;
    if (cable->link) {
        pw_proxy_add_listener(cable->link, &cable->proxy_hook, &proxy_events, cable);
        pw_proxy_add_object_listener(cable->link, &cable->link_hook, &link_events, cable);
    }
}

static bool links_are_decided(void *context)
{
    tr_host_stream *const stream = context;
    const pipewire_driver *const driver = stream->driver;

    for (tr_port_kind kind = TR_PORT_SOURCE; kind <= TR_PORT_DESTINATION; ++kind) {
        for (size_t c = 0; c < list_of(stream, kind)->count; ++c) {
            const enum pw_link_state state = driver->cables[kind][c].state;

            if (state != PW_LINK_STATE_ACTIVE && state != PW_LINK_STATE_ERROR) {
                return false;
            }
        }
    }
    return true;
}

static tr_status plug_audio(tr_host_stream *stream, tr_error *error)
{
    pipewire_driver *const driver = stream->driver;

    for (tr_port_kind kind = TR_PORT_SOURCE; kind <= TR_PORT_DESTINATION; ++kind) {
        for (size_t c = 0; c < list_of(stream, kind)->count; ++c) {
            plug_cable(driver, kind, c);
        }
    }
    tr_pw_graph_await(&driver->graph, links_are_decided, stream, LINK_PATIENCE_S);

    for (tr_port_kind kind = TR_PORT_SOURCE; kind <= TR_PORT_DESTINATION; ++kind) {
        for (size_t c = 0; c < list_of(stream, kind)->count; ++c) {
            if (driver->cables[kind][c].state == PW_LINK_STATE_ERROR) {
                return tr_fail(error, TR_ERR_DEVICE,
                               "PipeWire will not connect the %s; stop the program that holds the "
                               "device, or see why with --verbose",
                               kind == TR_PORT_SOURCE ? "input" : "output");
            }
        }
    }
    return TR_OK;
}

/* Connects each MIDI port when it appears, and not again if the user takes the cable out. */
static void plug_midi(tr_host_stream *stream)
{
    pipewire_driver *const driver = stream->driver;
    tr_midi_ports ports = {0};

    tr_pw_list_midi(&driver->graph, tr_pw_node_port(driver->node, TR_PORT_MIDI_SOURCE, 0), &ports);
    tr_host_stream_set_midi_ports(stream, &ports);
    for (size_t i = 0; i < stream->midi.count; ++i) {
        pipewire_cable *const cable = &driver->cables[TR_PORT_MIDI_SOURCE][i];
        const tr_pw_object *port = NULL;

        if (tr_pw_find_port(&driver->graph, NULL, TR_PORT_MIDI_SOURCE, &stream->midi.channels[i],
                            &port, NULL) != TR_OK) {
            unplug_cable(cable);
        } else if (!cable->link) {
            cable->far_port = port->id;
            plug_cable(driver, TR_PORT_MIDI_SOURCE, i);
        }
    }
}

static bool is_linked(const tr_pw_graph *graph, uint32_t port)
{
    for (const tr_pw_object *each = graph->objects; each; each = each->next) {
        if (each->kind == TR_PW_LINK && (tr_pw_number(each, PW_KEY_LINK_OUTPUT_PORT) == port ||
                                         tr_pw_number(each, PW_KEY_LINK_INPUT_PORT) == port)) {
            return true;
        }
    }
    return false;
}

/* Whether a far end has just gone. One that the user has since patched elsewhere is not missed. */
static bool loses_an_end(tr_host_stream *stream, tr_port_kind kind)
{
    pipewire_driver *const driver = stream->driver;
    bool lost = false;

    for (size_t c = 0; c < list_of(stream, kind)->count; ++c) {
        pipewire_cable *const cable = &driver->cables[kind][c];

        if (cable->far_port != SPA_ID_INVALID &&
            !tr_pw_graph_find(&driver->graph, TR_PW_PORT, cable->far_port)) {
            cable->far_port = SPA_ID_INVALID;
            lost = lost || !is_linked(&driver->graph, tr_pw_node_port(driver->node, kind, c));
        }
    }
    return lost;
}

static void on_graph_change(void *context)
{
    tr_host_stream *const stream = context;
    const pipewire_driver *const driver = stream->driver;

    if (driver->graph.ended) {
        tr_host_stream_lose(stream, "PipeWire has stopped");
    } else if (loses_an_end(stream, TR_PORT_DESTINATION)) {
        tr_host_stream_lose(stream, "the output's port has gone");
    } else if (loses_an_end(stream, TR_PORT_SOURCE)) {
        tr_host_stream_lose(stream, "the input's port has gone");
    } else {
        plug_midi(stream);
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

static tr_status find_ends(tr_host_stream *stream, tr_error *error)
{
    const tr_pw_graph *const graph = &((const pipewire_driver *)stream->driver)->graph;

    /* Some desktops run PipeWire for video alone, and leave the sound to PulseAudio. */
    if (stream->optional && !tr_pw_default_device(graph, TR_PORT_SOURCE) &&
        !tr_pw_default_device(graph, TR_PORT_DESTINATION)) {
        stream->found_nothing = true;
        return tr_fail(error, TR_ERR_DEVICE, "PipeWire has no sound device");
    }
    TR_TRY(find_audio_ends(stream, TR_PORT_DESTINATION, error));
    TR_TRY(find_audio_ends(stream, TR_PORT_SOURCE, error));
    return find_midi_ends(stream, error);
}

/* The links are made before the start, since it is the device that decides the rate. */
static tr_status join_devices(tr_host_stream *stream, tr_error *error)
{
    pipewire_driver *const driver = stream->driver;
    tr_pw_graph *const graph = &driver->graph;

    TR_TRY(find_ends(stream, error));
    TR_TRY(tr_pw_node_new(graph, stream, &driver->node, error));
    TR_TRY(plug_audio(stream, error));

    graph->changed = on_graph_change;
    graph->changed_context = stream;
    on_graph_change(stream);
    TR_TRY(tr_pw_node_settle(driver->node, error));
    stream->shape.has_midi = true;
    remark_on_settings(stream);
    return TR_OK;
}

static tr_status open_graph(tr_host_stream *stream, bool to_play, tr_error *error)
{
    pipewire_driver *const driver = stream->driver;
    bool no_server = false;
    tr_status status = tr_pw_graph_open(&driver->graph, to_play, &no_server, error);

    stream->found_nothing = no_server;
    if (status == TR_OK) {
        status = to_play ? join_devices(stream, error) : find_ends(stream, error);
        pw_thread_loop_unlock(driver->graph.loop);
    }
    return status;
}

/*
 * The first connection only looks, and asks for no priority. RealtimeKit turns away a user who
 * asks too often, as the attempts to get an unplugged device back would.
 */
static tr_status open_pipewire(tr_host_stream *stream, tr_error *error)
{
    pipewire_driver *const driver = calloc(1, sizeof *driver);

    stream->driver = driver;
    if (!driver) {
        return tr_fail_memory(error);
    }
    TR_TRY(open_graph(stream, false, error));
    tr_pw_graph_close(&driver->graph);
    driver->graph = (tr_pw_graph){0};
    return open_graph(stream, true, error);
}

static tr_status start_pipewire(tr_host_stream *stream, tr_error *error)
{
    const pipewire_driver *const driver = stream->driver;

    (void)error;
    tr_pw_node_start(driver->node);
    return TR_OK;
}

static void close_pipewire(tr_host_stream *stream)
{
    pipewire_driver *const driver = stream->driver;

    if (!driver) {
        return;
    }
    if (driver->node) {
        pw_thread_loop_lock(driver->graph.loop);
        driver->graph.changed = NULL;
        for (size_t kind = 0; kind < TR_COUNT(driver->cables); ++kind) {
            for (size_t c = 0; c < TR_HOST_MAX_CHANNELS; ++c) {
                unplug_cable(&driver->cables[kind][c]);
            }
        }
        tr_pw_node_free(driver->node);
        pw_thread_loop_unlock(driver->graph.loop);
    }
    tr_pw_graph_close(&driver->graph);
    free(driver);
}

const tr_backend_type tr_pipewire_backend = {
    .title = "PipeWire",
    .stalled = "PipeWire has stalled",
    .list = tr_pw_list,
    .open = open_pipewire,
    .start = start_pipewire,
    .close = close_pipewire,
};
