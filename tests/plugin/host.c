#include "host.h"

#include "base/maths.h"
#include "base/ring.h"
#include "support/check.h"
#include "support/watched_calls.h"

#include <lilv/lilv.h>
#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/log/log.h>
#include <lv2/options/options.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>
#include <lv2/time/time.h>
#include <lv2/worker/worker.h>

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_URIS = 512,
    MOST_PORTS = 32,
    MESSAGE_BYTES = 8192,
    QUEUED_PACKETS = 64,
};

typedef struct {
    uint32_t size;
    char bytes[PATH_MAX];
} worker_packet;

struct hosted_plugin {
    const LilvPlugin *plugin;
    LilvInstance *instance;
    const LV2_Worker_Interface *worker;
    LV2_Worker_Schedule schedule;
    LV2_Log_Log log;
    tr_ring *jobs;
    tr_ring *responses;
    bool may_work; /* in its next run */
    float controls[MOST_PORTS];
    LV2_Atom_Forge forge;
    LV2_Atom_Forge_Frame sequence;
    uint64_t sent[MESSAGE_BYTES / sizeof(uint64_t)];
    uint64_t received[MESSAGE_BYTES / sizeof(uint64_t)];
    char file[PATH_MAX];
    char said[4 * PATH_MAX];
};

static LilvWorld *world;
static char *uris[MOST_URIS];

static LV2_URID map_uri(LV2_URID_Map_Handle handle, const char *uri)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    LV2_URID id = 1;

    (void)handle;
    pthread_mutex_lock(&lock);
    while (uris[id] && strcmp(uris[id], uri) != 0) {
        require(++id < MOST_URIS);
    }
    if (!uris[id]) {
        uris[id] = strdup(uri);
    }
    pthread_mutex_unlock(&lock);
    return id;
}

static const char *unmap_uri(LV2_URID_Unmap_Handle handle, LV2_URID id)
{
    (void)handle;
    return uris[id];
}

static LV2_URID_Map map = {NULL, map_uri};
static LV2_URID_Unmap unmap = {NULL, unmap_uri};

static LV2_URID urid(const char *uri)
{
    return map_uri(NULL, uri);
}

int host_open(void **state)
{
    (void)state;
    world = lilv_world_new();

    LilvNode *const bundle = lilv_new_file_uri(world, NULL, TR_BUNDLE);

    lilv_world_load_bundle(world, bundle);
    lilv_node_free(bundle);
    return 0;
}

int host_close(void **state)
{
    (void)state;
    lilv_world_free(world);
    for (size_t i = 0; i < MOST_URIS; ++i) {
        free(uris[i]);
    }
    return 0;
}

static LV2_Worker_Status enqueue(void *ring, uint32_t size, const void *bytes)
{
    worker_packet packet = {.size = size};

    require(size <= sizeof packet.bytes);
    memcpy(packet.bytes, bytes, size);
    return tr_ring_write(ring, &packet, 1) ? LV2_WORKER_SUCCESS : LV2_WORKER_ERR_NO_SPACE;
}

TR_PRINTF(3, 0) static int log_list(void *handle, LV2_URID type, const char *format, va_list values)
{
    hosted_plugin *const hosted = handle;
    const size_t used = strlen(hosted->said);

    (void)type;
    return vsnprintf(hosted->said + used, sizeof hosted->said - used, format, values);
}

/* -1 if the plug-in has no such port. */
static int port_index(const hosted_plugin *hosted, const char *symbol)
{
    for (uint32_t i = 0; i < lilv_plugin_get_num_ports(hosted->plugin); ++i) {
        const LilvPort *const port = lilv_plugin_get_port_by_index(hosted->plugin, i);

        if (strcmp(lilv_node_as_string(lilv_port_get_symbol(hosted->plugin, port)), symbol) == 0) {
            return (int)i;
        }
    }
    return -1;
}

static void connect_to(hosted_plugin *hosted, const char *symbol, void *data)
{
    if (port_index(hosted, symbol) >= 0) {
        lilv_instance_connect_port(hosted->instance, (uint32_t)port_index(hosted, symbol), data);
    }
}

static void start_messages(hosted_plugin *hosted)
{
    lv2_atom_forge_set_buffer(&hosted->forge, (uint8_t *)hosted->sent, sizeof hosted->sent);
    lv2_atom_forge_sequence_head(&hosted->forge, &hosted->sequence, 0);
}

hosted_plugin *hosted_new(const char *uri)
{
    static const int32_t block = HOSTED_BLOCK;
    hosted_plugin *const hosted = must_allocate(1, sizeof *hosted);
    LilvNode *const name = lilv_new_uri(world, uri);
    LV2_Options_Option options[2] = {{LV2_OPTIONS_INSTANCE, 0,
                                      urid(LV2_BUF_SIZE__nominalBlockLength), sizeof block,
                                      urid(LV2_ATOM__Int), &block}};
    const LV2_Feature *const features[] = {
        &(LV2_Feature){LV2_URID__map, &map},
        &(LV2_Feature){LV2_WORKER__schedule, &hosted->schedule},
        &(LV2_Feature){LV2_LOG__log, &hosted->log},
        &(LV2_Feature){LV2_OPTIONS__options, options},
        NULL,
    };

    hosted->plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world), name);
    lilv_node_free(name);
    hosted->jobs = tr_ring_new(sizeof(worker_packet), QUEUED_PACKETS);
    hosted->responses = tr_ring_new(sizeof(worker_packet), QUEUED_PACKETS);
    hosted->schedule = (LV2_Worker_Schedule){hosted->jobs, enqueue};
    hosted->log = (LV2_Log_Log){hosted, NULL, log_list};
    require(hosted->plugin && hosted->jobs && hosted->responses);
    hosted->instance = lilv_plugin_instantiate(hosted->plugin, HOSTED_RATE_HZ, features);
    require(hosted->instance);
    hosted->worker = lilv_instance_get_extension_data(hosted->instance, LV2_WORKER__interface);

    lilv_plugin_get_port_ranges_float(hosted->plugin, NULL, NULL, hosted->controls);
    for (uint32_t i = 0; i < lilv_plugin_get_num_ports(hosted->plugin); ++i) {
        lilv_instance_connect_port(hosted->instance, i, &hosted->controls[i]);
    }
    connect_to(hosted, "control", hosted->sent);
    connect_to(hosted, "notify", hosted->received);
    lv2_atom_forge_init(&hosted->forge, &map);
    start_messages(hosted);
    lilv_instance_activate(hosted->instance);
    return hosted;
}

void hosted_free(hosted_plugin *hosted)
{
    lilv_instance_deactivate(hosted->instance);
    lilv_instance_free(hosted->instance);
    tr_ring_free(hosted->jobs);
    tr_ring_free(hosted->responses);
    free(hosted);
}

void hosted_reactivate(hosted_plugin *hosted)
{
    watch_calls();
    lilv_instance_deactivate(hosted->instance);
    lilv_instance_activate(hosted->instance);
    require(calls_seen() == 0);
}

float *hosted_port(hosted_plugin *hosted, const char *symbol)
{
    require(port_index(hosted, symbol) >= 0);
    return &hosted->controls[port_index(hosted, symbol)];
}

void hosted_send_file(hosted_plugin *hosted, const char *path)
{
    LV2_Atom_Forge *const forge = &hosted->forge;
    LV2_Atom_Forge_Frame frame;

    lv2_atom_forge_frame_time(forge, 0);
    lv2_atom_forge_object(forge, &frame, 0, urid(path ? LV2_PATCH__Set : LV2_PATCH__Get));
    if (path) {
        lv2_atom_forge_key(forge, urid(LV2_PATCH__property));
        lv2_atom_forge_urid(forge, urid(HOSTED_STEREO "#file"));
        lv2_atom_forge_key(forge, urid(LV2_PATCH__value));
        lv2_atom_forge_path(forge, path, (uint32_t)strlen(path));
    }
    lv2_atom_forge_pop(forge, &frame);
}

void hosted_send_tempo(hosted_plugin *hosted, float bpm)
{
    LV2_Atom_Forge *const forge = &hosted->forge;
    LV2_Atom_Forge_Frame frame;

    lv2_atom_forge_frame_time(forge, 0);
    lv2_atom_forge_object(forge, &frame, 0, urid(LV2_TIME__Position));
    lv2_atom_forge_key(forge, urid(LV2_TIME__beatsPerMinute));
    lv2_atom_forge_float(forge, bpm);
    lv2_atom_forge_pop(forge, &frame);
}

void hosted_run(hosted_plugin *hosted, float *left, float *right, size_t frames)
{
    LV2_Atom_Sequence *const received = (LV2_Atom_Sequence *)hosted->received;

    connect_to(hosted, "in_1", left);
    connect_to(hosted, "in_2", right);
    connect_to(hosted, "out_1", left);
    connect_to(hosted, "out_2", right);
    received->atom = (LV2_Atom){MESSAGE_BYTES - sizeof(LV2_Atom), hosted->forge.Chunk};

    watch_calls();
    for (worker_packet packet; tr_ring_read(hosted->responses, &packet, 1);) {
        hosted->worker->work_response(hosted->instance->lv2_handle, packet.size, packet.bytes);
    }
    lilv_instance_run(hosted->instance, (uint32_t)frames);

    const size_t calls = calls_seen();

    require(calls == 0 || *hosted_port(hosted, "freewheel") > 0.0F || hosted->may_work);
    hosted->may_work = false;
    require(received->atom.type == hosted->forge.Sequence);
    LV2_ATOM_SEQUENCE_FOREACH(received, event)
    {
        const LV2_Atom *value = NULL;

        lv2_atom_object_get((LV2_Atom_Object *)&event->body, urid(LV2_PATCH__value), &value, 0);
        require(value && value->type == hosted->forge.Path);
        memcpy(hosted->file, LV2_ATOM_BODY_CONST(value), value->size);
    }
    start_messages(hosted);
}

void hosted_allow_work(hosted_plugin *hosted)
{
    hosted->may_work = true;
}

size_t hosted_work(hosted_plugin *hosted)
{
    size_t count = 0;

    for (worker_packet packet; tr_ring_read(hosted->jobs, &packet, 1); ++count) {
        hosted->worker->work(hosted->instance->lv2_handle, enqueue, hosted->responses, packet.size,
                             packet.bytes);
    }
    return count;
}

void hosted_settle(hosted_plugin *hosted)
{
    float nothing[2];

    do {
        hosted_run(hosted, &nothing[0], &nothing[1], 0);
    } while (hosted_work(hosted) > 0);
}

const char *hosted_file(const hosted_plugin *hosted)
{
    return hosted->file;
}

const char *hosted_log(const hosted_plugin *hosted)
{
    return hosted->said;
}

static const void *get_port(const char *symbol, void *hosted, uint32_t *size, uint32_t *type)
{
    *size = sizeof(float);
    *type = urid(LV2_ATOM__Float);
    return hosted_port(hosted, symbol);
}

static void set_port(const char *symbol, void *hosted, const void *value, uint32_t size,
                     uint32_t type)
{
    require(type == urid(LV2_ATOM__Float) && size == sizeof(float));
    *hosted_port(hosted, symbol) = *(const float *)value;
}

void hosted_save(hosted_plugin *hosted, const char *folder)
{
    LilvState *const state =
        lilv_state_new_from_instance(hosted->plugin, hosted->instance, &map, NULL, NULL, folder,
                                     folder, get_port, hosted, LV2_STATE_IS_POD, NULL);

    require(state && lilv_state_save(world, &map, &unmap, state, NULL, folder, "state.ttl") == 0);
    lilv_state_free(state);
}

static void restore(hosted_plugin *hosted, LilvState *state, bool with_ports)
{
    require(state);
    lilv_state_restore(state, hosted->instance, with_ports ? set_port : NULL, hosted, 0, NULL);
    lilv_state_free(state);
}

void hosted_restore(hosted_plugin *hosted, const char *folder, bool with_ports)
{
    char path[PATH_MAX];

    snprintf(path, sizeof path, "%s/state.ttl", folder);
    restore(hosted, lilv_state_new_from_file(world, &map, NULL, path), with_ports);
}

void hosted_load_preset(hosted_plugin *hosted, const char *name)
{
    char uri[PATH_MAX];

    snprintf(uri, sizeof uri, "%s#preset-%s", lilv_instance_get_uri(hosted->instance), name);

    LilvNode *const preset = lilv_new_uri(world, uri);

    lilv_world_load_resource(world, preset);
    restore(hosted, lilv_state_new_from_world(world, &map, preset), true);
    lilv_node_free(preset);
}
