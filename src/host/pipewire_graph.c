#include "host/pipewire_graph.h"

#include "base/monotonic.h"
#include "host/library_noise.h"

#include <errno.h>
#include <pipewire/extensions/metadata.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double ANSWER_PATIENCE_S = 5.0;
static const useconds_t AWAIT_STEP_US = 1000;

const char *tr_pw_text(const tr_pw_object *object, const char *key)
{
    const char *const text = pw_properties_get(object->properties, key);

    return text ? text : "";
}

uint32_t tr_pw_number(const tr_pw_object *object, const char *key)
{
    return pw_properties_get_uint32(object->properties, key, SPA_ID_INVALID);
}

const tr_pw_object *tr_pw_graph_find(const tr_pw_graph *graph, tr_pw_kind kind, uint32_t id)
{
    const tr_pw_object *object = graph->objects;

    while (object && (object->kind != kind || object->id != id)) {
        object = object->next;
    }
    return object;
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

        snprintf(sink ? graph->default_sink : graph->default_source, TR_HOST_NAME_SIZE, "%s",
                 name ? name : "");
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

    graph->metadata_id = id;
    graph->metadata =
        pw_registry_bind(graph->registry, id, PW_TYPE_INTERFACE_Metadata, PW_VERSION_METADATA, 0);
    if (graph->metadata) {
        pw_proxy_add_object_listener(graph->metadata, &graph->metadata_hook, &events, graph);
    }
}

static void drop_defaults(tr_pw_graph *graph)
{
    if (graph->metadata) {
        spa_hook_remove(&graph->metadata_hook);
        pw_proxy_destroy(graph->metadata);
        graph->metadata = NULL;
    }
}

static void add_object(tr_pw_graph *graph, tr_pw_kind kind, uint32_t id,
                       const struct spa_dict *properties)
{
    tr_pw_object *const object = malloc(sizeof *object);
    struct pw_properties *const copy = pw_properties_new_dict(properties);
    tr_pw_object **last = &graph->objects;

    if (!object || !copy) {
        free(object);
        pw_properties_free(copy);
        return;
    }
    while (*last) {
        last = &(*last)->next;
    }
    *object = (tr_pw_object){.kind = kind, .id = id, .properties = copy};
    *last = object;
}

static void remove_object(tr_pw_object **place)
{
    tr_pw_object *const object = *place;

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
    if (!properties) {
        return;
    }
    if (spa_streq(type, PW_TYPE_INTERFACE_Node)) {
        add_object(graph, TR_PW_NODE, id, properties);
    } else if (spa_streq(type, PW_TYPE_INTERFACE_Link)) {
        add_object(graph, TR_PW_LINK, id, properties);
        announce_change(graph);
    } else if (spa_streq(type, PW_TYPE_INTERFACE_Port)) {
        add_object(graph, TR_PW_PORT, id, properties);
        announce_change(graph);
    } else if (spa_streq(type, PW_TYPE_INTERFACE_Metadata) && !graph->metadata &&
               spa_streq(spa_dict_lookup(properties, PW_KEY_METADATA_NAME), "default")) {
        follow_defaults(graph, id);
    }
}

static void on_global_remove(void *context, uint32_t id)
{
    tr_pw_graph *const graph = context;
    tr_pw_object **place = &graph->objects;

    if (id == graph->metadata_id) {
        drop_defaults(graph);
    }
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

/* Waits for the answers to all that has been asked. */
static bool sync_with_server(tr_pw_graph *graph)
{
    graph->synced = false;
    graph->awaited_sequence = pw_core_sync(graph->core, PW_ID_CORE, 0);
    return tr_pw_graph_await(graph, is_synced, graph, ANSWER_PATIENCE_S);
}

static void start_library(void)
{
    pw_init(NULL, NULL);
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
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, start_library);
    pw_log_set_level(tr_library_noise_is_shown() ? SPA_LOG_LEVEL_WARN : SPA_LOG_LEVEL_NONE);
    graph->loop = pw_thread_loop_new("tailroom-pw", NULL);
    graph->context =
        graph->loop ? new_context(pw_thread_loop_get_loop(graph->loop), realtime) : NULL;

    /* The configuration may have set a level of its own. */
    pw_log_set_level(tr_library_noise_is_shown() ? SPA_LOG_LEVEL_WARN : SPA_LOG_LEVEL_NONE);
    graph->core = graph->context ? pw_context_connect(graph->context, NULL, 0) : NULL;
    return graph->core != NULL;
}

tr_status tr_pw_graph_open(tr_pw_graph *graph, bool realtime, bool *no_server, tr_error *error)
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

    *no_server = !connect_to_server(graph, realtime);
    if (*no_server) {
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
        if (!sync_with_server(graph)) {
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
    drop_defaults(graph);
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
