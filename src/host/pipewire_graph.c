#include "host/pipewire_graph.h"

#include "base/monotonic.h"
#include "host/library_noise.h"

#include <errno.h>
#include <limits.h>
#include <pipewire/extensions/metadata.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double ANSWER_PATIENCE_S = 5.0;
static const useconds_t AWAIT_STEP_US = 1000;

/* The sink that PipeWire makes up while there is no real one. */
static const char DUMMY_SINK[] = "auto_null";

typedef enum {
    NODE,
    PORT,
    LINK,
    OBJECT_KINDS,
} object_kind;

static const char *const INTERFACES[OBJECT_KINDS] = {PW_TYPE_INTERFACE_Node, PW_TYPE_INTERFACE_Port,
                                                     PW_TYPE_INTERFACE_Link};

typedef struct graph_object {
    object_kind kind;
    uint32_t id;
    struct pw_properties *properties;
    struct graph_object *next;
} graph_object;

/* A property, or "" if the object lacks it. */
static const char *text_of(const graph_object *object, const char *key)
{
    const char *const text = pw_properties_get(object->properties, key);

    return text ? text : "";
}

static uint32_t number_of(const graph_object *object, const char *key)
{
    return pw_properties_get_uint32(object->properties, key, SPA_ID_INVALID);
}

static void announce_change(const tr_pw_graph *graph)
{
    if (graph->changed) {
        graph->changed(graph->changed_context);
    }
}

/* The value is JSON, such as {"name": "alsa_output.usb"}. */
static int on_default(void *context, uint32_t subject, const char *key, const char *type,
                      const char *value)
{
    tr_pw_graph *const graph = context;
    const bool sink = spa_streq(key, "default.audio.sink");

    (void)type;
    if (subject == PW_ID_CORE && (sink || spa_streq(key, "default.audio.source"))) {
        struct pw_properties *const fields = value ? pw_properties_new_string(value) : NULL;
        const char *const name = fields ? pw_properties_get(fields, "name") : NULL;

        snprintf(graph->defaults[sink], TR_HOST_NAME_SIZE, "%s", name ? name : "");
        pw_properties_free(fields);
    }
    return 0;
}

static void follow_defaults(tr_pw_graph *graph, uint32_t id)
{
    static const struct pw_metadata_events events = {
        .version = PW_VERSION_METADATA_EVENTS,
        .property = on_default,
    };

    graph->metadata =
        pw_registry_bind(graph->registry, id, PW_TYPE_INTERFACE_Metadata, PW_VERSION_METADATA, 0);
    if (graph->metadata) {
        pw_proxy_add_object_listener(graph->metadata, &graph->metadata_hook, &events, graph);
    }
}

static void add_object(tr_pw_graph *graph, object_kind kind, uint32_t id,
                       const struct spa_dict *properties)
{
    graph_object *const object = malloc(sizeof *object);
    struct pw_properties *const copy = pw_properties_new_dict(properties);
    graph_object **last = &graph->objects;

    if (!object || !copy) {
        free(object);
        pw_properties_free(copy);
        return;
    }
    while (*last) {
        last = &(*last)->next;
    }
    *object = (graph_object){.kind = kind, .id = id, .properties = copy};
    *last = object;
    announce_change(graph);
}

static void remove_object(graph_object **place)
{
    graph_object *const object = *place;

    *place = object->next;
    pw_properties_free(object->properties);
    free(object);
}

static void on_global(void *context, uint32_t id, uint32_t permissions, const char *type,
                      uint32_t version, const struct spa_dict *properties)
{
    tr_pw_graph *const graph = context;

    (void)permissions;
    (void)version;
    for (object_kind kind = 0; properties && kind < OBJECT_KINDS; ++kind) {
        if (spa_streq(type, INTERFACES[kind])) {
            add_object(graph, kind, id, properties);
        }
    }
    if (properties && spa_streq(type, PW_TYPE_INTERFACE_Metadata) && !graph->metadata &&
        spa_streq(spa_dict_lookup(properties, PW_KEY_METADATA_NAME), "default")) {
        follow_defaults(graph, id);
    }
}

static void on_global_remove(void *context, uint32_t id)
{
    tr_pw_graph *const graph = context;
    graph_object **place = &graph->objects;

    while (*place && (*place)->id != id) {
        place = &(*place)->next;
    }
    if (*place) {
        remove_object(place);
        announce_change(graph);
    }
}

static void on_done(void *context, uint32_t id, int sequence)
{
    tr_pw_graph *const graph = context;

    graph->synced = graph->synced || (id == PW_ID_CORE && sequence == graph->awaited_sequence);
}

static void on_error(void *context, uint32_t id, int sequence, int result, const char *message)
{
    tr_pw_graph *const graph = context;

    (void)sequence;
    (void)message;
    if (id == PW_ID_CORE && result == -EPIPE) {
        graph->ended = true;
        announce_change(graph);
    }
}

bool tr_pw_graph_await(tr_pw_graph *graph, bool (*condition)(void *context), void *context,
                       double patience_s)
{
    const double deadline_s = tr_monotonic_s() + patience_s;

    while (!condition(context)) {
        if (graph->ended || tr_monotonic_s() > deadline_s) {
            return false;
        }
        pw_thread_loop_unlock(graph->loop);
        usleep(AWAIT_STEP_US);
        pw_thread_loop_lock(graph->loop);
    }
    return true;
}

static bool is_synced(void *context)
{
    return ((const tr_pw_graph *)context)->synced;
}

/*
 * PipeWire's module-rt asks RealtimeKit or the desktop's portal. Older releases load it with a
 * configuration of its own, and newer ones unless they are told not to.
 */
static struct pw_context *new_context(struct pw_loop *loop, bool realtime)
{
    struct pw_context *const context =
        pw_context_new(loop,
                       realtime ? pw_properties_new(PW_KEY_CONFIG_NAME, "client-rt.conf", NULL)
                                : pw_properties_new("module.rt", "false", NULL),
                       0);

    return context || !realtime ? context : pw_context_new(loop, NULL, 0);
}

static bool connect_to_server(tr_pw_graph *graph, bool realtime)
{
    pw_init(NULL, NULL); /* a repeated call does nothing */
    pw_log_set_level(tr_library_noise_is_shown() ? SPA_LOG_LEVEL_WARN : SPA_LOG_LEVEL_NONE);
    graph->loop = pw_thread_loop_new("tailroom-pw", NULL);
    graph->context =
        graph->loop ? new_context(pw_thread_loop_get_loop(graph->loop), realtime) : NULL;

    /* The configuration may have set a level of its own. */
    pw_log_set_level(tr_library_noise_is_shown() ? SPA_LOG_LEVEL_WARN : SPA_LOG_LEVEL_NONE);
    graph->core = graph->context ? pw_context_connect(graph->context, NULL, 0) : NULL;
    return graph->core != NULL;
}

tr_status tr_pw_graph_open(tr_pw_graph *graph, bool realtime, tr_error *error)
{
    static const struct pw_core_events core_events = {
        .version = PW_VERSION_CORE_EVENTS,
        .done = on_done,
        .error = on_error,
    };
    static const struct pw_registry_events registry_events = {
        .version = PW_VERSION_REGISTRY_EVENTS,
        .global = on_global,
        .global_remove = on_global_remove,
    };

    if (!connect_to_server(graph, realtime)) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "PipeWire is not running; start it, or choose something else from "
                       "'tailroom devices'");
    }
    pw_core_add_listener(graph->core, &graph->core_hook, &core_events, graph);
    graph->registry = pw_core_get_registry(graph->core, PW_VERSION_REGISTRY, 0);
    if (!graph->registry) {
        return tr_fail_memory(error);
    }
    pw_registry_add_listener(graph->registry, &graph->registry_hook, &registry_events, graph);
    if (pw_thread_loop_start(graph->loop) < 0) {
        return tr_fail_memory(error);
    }

    /* The first round brings the objects, and the second the defaults. */
    pw_thread_loop_lock(graph->loop);
    for (int round = 0; round < 2; ++round) {
        graph->synced = false;
        graph->awaited_sequence = pw_core_sync(graph->core, PW_ID_CORE, 0);
        if (!tr_pw_graph_await(graph, is_synced, graph, ANSWER_PATIENCE_S)) {
            pw_thread_loop_unlock(graph->loop);
            return tr_fail(error, TR_ERR_DEVICE, "PipeWire does not answer; restart it");
        }
    }
    return TR_OK;
}

void tr_pw_graph_close(tr_pw_graph *graph)
{
    if (graph->loop) {
        pw_thread_loop_stop(graph->loop);
    }
    if (graph->metadata) {
        spa_hook_remove(&graph->metadata_hook);
        pw_proxy_destroy(graph->metadata);
    }
    if (graph->registry) {
        spa_hook_remove(&graph->registry_hook);
        pw_proxy_destroy((struct pw_proxy *)graph->registry);
    }
    if (graph->core) {
        spa_hook_remove(&graph->core_hook);
        pw_core_disconnect(graph->core);
    }
    if (graph->context) {
        pw_context_destroy(graph->context);
    }
    if (graph->loop) {
        pw_thread_loop_destroy(graph->loop);
    }
    while (graph->objects) {
        remove_object(&graph->objects);
    }
}

uint32_t tr_pw_graph_find_port(const tr_pw_graph *graph, uint32_t node, const char *name)
{
    for (const graph_object *each = graph->objects; each; each = each->next) {
        if (each->kind == PORT && number_of(each, PW_KEY_NODE_ID) == node &&
            spa_streq(text_of(each, PW_KEY_PORT_NAME), name)) {
            return each->id;
        }
    }
    return SPA_ID_INVALID;
}

bool tr_pw_graph_has_link(const tr_pw_graph *graph, uint32_t output_port, uint32_t input_port)
{
    for (const graph_object *each = graph->objects; each; each = each->next) {
        if (each->kind == LINK && number_of(each, PW_KEY_LINK_OUTPUT_PORT) == output_port &&
            number_of(each, PW_KEY_LINK_INPUT_PORT) == input_port) {
            return true;
        }
    }
    return false;
}

static const char *title_of(const graph_object *node)
{
    const char *const description = text_of(node, PW_KEY_NODE_DESCRIPTION);

    return description[0] ? description : text_of(node, PW_KEY_NODE_NAME);
}

static bool is_port(const graph_object *object, tr_port_kind kind)
{
    const char *const format = text_of(object, PW_KEY_FORMAT_DSP);
    const char *const direction = kind == TR_PORT_DESTINATION ? "in" : "out";

    return object->kind == PORT && spa_streq(text_of(object, PW_KEY_PORT_DIRECTION), direction) &&
           (kind == TR_PORT_MIDI_SOURCE ? strstr(format, "midi") || strstr(format, "UMP")
                                        : strstr(format, "audio") != NULL);
}

/* The desktop's default source can be a sink's monitor. That would feed back, and is no channel. */
static bool has_channels(const graph_object *node, tr_port_kind kind)
{
    const char *const class = text_of(node, PW_KEY_MEDIA_CLASS);

    return kind != TR_PORT_MIDI_SOURCE &&
           (spa_strstartswith(class, kind == TR_PORT_SOURCE ? "Audio/Source" : "Audio/Sink") ||
            spa_streq(class, "Audio/Duplex"));
}

/* pw-link shows a port after its node's name, and JACK's programs and patchbays after its title. */
static void list_port(const graph_object *object, const graph_object *node, tr_port_kind kind,
                      tr_device_list *list)
{
    const char *const name = text_of(object, PW_KEY_PORT_NAME);
    tr_port port = {.backend = TR_BACKEND_PIPEWIRE, .kind = kind, .id = object->id};

    /* PipeWire numbers a node's ports in the order of the card's channels. */
    if (has_channels(node, kind)) {
        port.device = node->id;
        port.channel = number_of(object, PW_KEY_PORT_ID) + 1U;
    } else if (kind == TR_PORT_MIDI_SOURCE && spa_atob(text_of(object, PW_KEY_PORT_PHYSICAL))) {
        port.channel = tr_device_list_count_channels(list, 0, kind) + 1;
    }
    snprintf(port.name, TR_HOST_NAME_SIZE, "%s:%s", text_of(node, PW_KEY_NODE_NAME), name);
    snprintf(port.aliases[0], TR_HOST_NAME_SIZE, "%s:%s", title_of(node), name);
    snprintf(port.aliases[1], TR_HOST_NAME_SIZE, "%s", text_of(object, PW_KEY_PORT_ALIAS));
    tr_device_list_add_port(list, &port);
}

void tr_pw_graph_list_ports(const tr_pw_graph *graph, tr_device_list *list)
{
    tr_device_list_free(list);
    for (tr_port_kind kind = 0; kind < TR_PORT_KINDS; ++kind) {
        for (const graph_object *each = graph->objects; each; each = each->next) {
            const uint32_t node_id = number_of(each, PW_KEY_NODE_ID);
            const graph_object *node = is_port(each, kind) ? graph->objects : NULL;

            while (node && node->id != node_id) {
                node = node->next;
            }
            if (node) {
                list_port(each, node, kind, list);
            }
        }
    }
}

static size_t count_channels(const tr_device_list *list, const graph_object *node,
                             tr_port_kind kind)
{
    return node->kind != NODE || spa_streq(text_of(node, PW_KEY_NODE_NAME), DUMMY_SINK)
               ? 0
               : tr_device_list_count_channels(list, node->id, kind);
}

/* The desktop's choice, or the device that it would prefer. */
static const graph_object *default_device(const tr_pw_graph *graph, const tr_device_list *list,
                                          tr_port_kind kind)
{
    const graph_object *best = NULL;
    int highest = INT_MIN;

    for (const graph_object *each = graph->objects; each; each = each->next) {
        const int priority =
            spa_streq(text_of(each, PW_KEY_NODE_NAME), graph->defaults[kind])
                ? INT_MAX
                : pw_properties_get_int32(each->properties, PW_KEY_PRIORITY_SESSION, 0);

        if (priority > highest && count_channels(list, each, kind) > 0) {
            best = each;
            highest = priority;
        }
    }
    return best;
}

static void list_devices(const tr_pw_graph *graph, tr_device_list *list)
{
    const graph_object *const source = default_device(graph, list, TR_PORT_SOURCE);
    const graph_object *const sink = default_device(graph, list, TR_PORT_DESTINATION);

    for (const graph_object *node = graph->objects; node; node = node->next) {
        tr_device device = {
            .backend = TR_BACKEND_PIPEWIRE,
            .id = node->id,
            .driver = "PipeWire",
            .inputs = count_channels(list, node, TR_PORT_SOURCE),
            .outputs = count_channels(list, node, TR_PORT_DESTINATION),
            .default_input = node == source,
            .default_output = node == sink,
        };

        if (device.inputs + device.outputs > 0) {
            snprintf(device.name, sizeof device.name, "%s", text_of(node, PW_KEY_NODE_NAME));
            snprintf(device.title, sizeof device.title, "%s", title_of(node));
            tr_device_list_add(list, &device);
        }
    }
}

tr_status tr_pw_scan(tr_host_stream *stream, tr_error *error)
{
    tr_pw_graph graph = {0};
    const tr_status status = tr_pw_graph_open(&graph, false, error);

    stream->found_nothing = !graph.core;
    if (status == TR_OK) {
        tr_pw_graph_list_ports(&graph, &stream->found);
        list_devices(&graph, &stream->found);
        pw_thread_loop_unlock(graph.loop);
    }
    tr_pw_graph_close(&graph);
    return status;
}
