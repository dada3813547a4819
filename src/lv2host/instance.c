#include "lv2host/instance.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/resident.h"
#include "base/ring.h"
#include "base/worker.h"
#include "dsp/gain.h"
#include "host/library_noise.h"
#include "lv2host/plugin_threads.h"
#include "lv2host/world.h"

#include <errno.h>
#include <lv2/atom/forge.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/log/log.h>
#include <lv2/options/options.h>
#include <lv2/parameters/parameters.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>
#include <lv2/time/time.h>
#include <lv2/worker/worker.h>
#include <semaphore.h>
#include <stdalign.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

enum {
    QUEUE_BYTES = 16384,
    MOST_LOAD_STEPS = 16, /* a plug-in may ask for work in every run */
    BEATS_A_BAR = 4,
    THREAD_NAME_SIZE = 16,
};

static const float LOUDEST = 1e6F;
static const double OWN_FADE_S = 0.1;

/* The audio thread's URIDs, which are mapped ahead. */
typedef enum {
    POSITION,
    TEMPO,
    SPEED,
    FRAME,
    BAR,
    BAR_BEAT,
    BAR_LENGTH,
    BEAT_UNIT,
    URIDS,
} urid_name;

static const char *const URIS[URIDS] = {
    LV2_TIME__Position, LV2_TIME__beatsPerMinute, LV2_TIME__speed,       LV2_TIME__frame,
    LV2_TIME__bar,      LV2_TIME__barBeat,        LV2_TIME__beatsPerBar, LV2_TIME__beatUnit,
};

/* Messages to or from the worker, each after its size. */
typedef struct {
    tr_ring *ring;
    uint32_t size; /* of the one that was read last */
    alignas(max_align_t) char message[QUEUE_BYTES];
} work_queue;

struct tr_lv2_instance {
    const tr_lv2_plugin *plugin;
    LilvInstance lilv;
    bool active;
    double rate_hz;
    float *controls;
    float tempo_bpm; /* as it was last sent */
    size_t frames;   /* since it was started */
    LV2_URID urids[URIDS];
    LV2_Atom_Forge forge; /* on the message port */
    LV2_Atom_Forge_Frame sequence;
    const float *latency;
    float *in[TR_SIDES]; /* the second is the first where there is only one */
    float *out[TR_SIDES];

    /* A plug-in may keep pointers to these. */
    int32_t most_frames;
    float rate;
    LV2_Options_Option options[6];
    LV2_Log_Log log;
    LV2_Worker_Schedule schedule;
    LV2_Feature features[9];
    const LV2_Feature *feature_list[10];

    const LV2_Worker_Interface *worker;
    work_queue requests;
    work_queue responses;
    tr_worker thread;
    sem_t wake;
    atomic_bool restarts;
    atomic_bool ends;

    void *buffers[]; /* by port; NULL for those that it does not own */
};

/* What a plug-in logs as an error is kept only on the thread that is loading it. */
static _Thread_local tr_error *logged;
static _Thread_local bool is_audio_thread;

TR_PRINTF(3, 0)
static int log_values(LV2_Log_Handle handle, LV2_URID type, const char *format, va_list values)
{
    if (is_audio_thread && !logged) {
        return 0;
    }

    char text[TR_MESSAGE_SIZE];
    const int length = vsnprintf(text, sizeof text, format, values);

    (void)handle;
    fputs(text, stderr); /* it is a library's noise, which only --verbose shows */
    if (logged && type == tr_lv2_urid(LV2_LOG__Error)) {
        tr_error_set(logged, TR_ERR_FORMAT, "%s", text);
    }
    return length;
}

TR_PRINTF(3, 4) static int log_text(LV2_Log_Handle handle, LV2_URID type, const char *format, ...)
{
    va_list values;

    va_start(values, format);

    const int length = log_values(handle, type, format, values);

    va_end(values);
    return length;
}

static LV2_Worker_Status enqueue(void *queue, uint32_t size, const void *message)
{
    tr_ring *const ring = ((work_queue *)queue)->ring;

    if (size > QUEUE_BYTES || tr_ring_space(ring) < sizeof size + size) {
        return LV2_WORKER_ERR_NO_SPACE;
    }
    for (size_t i = 0; i < sizeof size + size; ++i) {
        tr_ring_place(
            ring, i, i < sizeof size ? (char *)&size + i : (const char *)message + i - sizeof size);
    }
    tr_ring_publish(ring, sizeof size + size);
    return LV2_WORKER_SUCCESS;
}

static bool dequeue(work_queue *queue)
{
    return tr_ring_read(queue->ring, &queue->size, sizeof queue->size) > 0 &&
           tr_ring_read(queue->ring, queue->message, queue->size) == queue->size;
}

static void wake(tr_lv2_instance *self)
{
    if (self->thread.started) {
        sem_post(&self->wake);
    }
}

static LV2_Worker_Status schedule(void *handle, uint32_t size, const void *message)
{
    tr_lv2_instance *const self = handle;
    const LV2_Worker_Status status = enqueue(&self->requests, size, message);

    wake(self);
    return status;
}

/* Returns whether there was any work. */
static bool work(tr_lv2_instance *self)
{
    bool worked = false;

    while (dequeue(&self->requests) && self->worker) {
        const LV2_Worker_Status status =
            self->worker->work(self->lilv.lv2_handle, enqueue, &self->responses,
                               self->requests.size, self->requests.message);

        if (status != LV2_WORKER_SUCCESS && logged && logged->status == TR_OK) {
            tr_error_set(logged, TR_ERR_FORMAT, "worker error %d", (int)status);
        }
        worked = true;
    }
    if (atomic_load(&self->restarts)) {
        lilv_instance_deactivate(&self->lilv);
        lilv_instance_activate(&self->lilv);
        atomic_store(&self->restarts, false);
    }
    return worked;
}

static void keep_working(void *context)
{
    tr_lv2_instance *const self = context;

    while (sem_wait(&self->wake) != 0 || !atomic_load(&self->ends)) {
        work(self);
    }
}

void tr_lv2_instance_restart(tr_lv2_instance *instance)
{
    instance->frames = 0;
    instance->tempo_bpm = 0.0F;
    atomic_store(&instance->restarts, true);
    wake(instance);
}

/* Empties the atom inputs, so that the forge can write, and tells the outputs their room. */
static void reset_atoms(tr_lv2_instance *self)
{
    const tr_lv2_plugin *const plugin = self->plugin;

    for (uint32_t i = 0; i < plugin->port_count; ++i) {
        LV2_Atom *const atom = self->buffers[i];

        if (plugin->ports[i].role == TR_LV2_ATOM_OUT) {
            *atom = (LV2_Atom){plugin->atom_bytes, self->forge.Chunk};
        } else if (plugin->ports[i].role == TR_LV2_ATOM_IN) {
            *atom = (LV2_Atom){sizeof(LV2_Atom_Sequence_Body), self->forge.Sequence};
        }
    }
    if (plugin->role_counts[TR_LV2_ATOM_IN] > 0) {
        lv2_atom_forge_set_buffer(&self->forge, self->buffers[plugin->message_port],
                                  plugin->atom_bytes);
        lv2_atom_forge_sequence_head(&self->forge, &self->sequence, 0);
    }
}

static LV2_Atom_Forge *with_key(tr_lv2_instance *self, LV2_URID key)
{
    lv2_atom_forge_key(&self->forge, key);
    return &self->forge;
}

/* The transport rolls, in 4/4. */
static void send_tempo(tr_lv2_instance *self, float bpm)
{
    const double beats = (double)self->frames / self->rate_hz * (double)bpm / 60.0;
    LV2_Atom_Forge_Frame object;

    lv2_atom_forge_frame_time(&self->forge, 0);
    lv2_atom_forge_object(&self->forge, &object, 0, self->urids[POSITION]);
    lv2_atom_forge_float(with_key(self, self->urids[TEMPO]), bpm);
    lv2_atom_forge_float(with_key(self, self->urids[SPEED]), 1.0F);
    lv2_atom_forge_long(with_key(self, self->urids[FRAME]), (int64_t)self->frames);
    lv2_atom_forge_long(with_key(self, self->urids[BAR]), (int64_t)(beats / BEATS_A_BAR));
    lv2_atom_forge_float(with_key(self, self->urids[BAR_BEAT]), (float)fmod(beats, BEATS_A_BAR));
    lv2_atom_forge_float(with_key(self, self->urids[BAR_LENGTH]), BEATS_A_BAR);
    lv2_atom_forge_int(with_key(self, self->urids[BEAT_UNIT]), BEATS_A_BAR);
    lv2_atom_forge_pop(&self->forge, &object);
    self->tempo_bpm = bpm;
}

static void send_file(tr_lv2_instance *self, LV2_URID property, const char *path)
{
    LV2_Atom_Forge_Frame object;

    lv2_atom_forge_frame_time(&self->forge, 0);
    lv2_atom_forge_object(&self->forge, &object, 0, tr_lv2_urid(LV2_PATCH__Set));
    lv2_atom_forge_urid(with_key(self, tr_lv2_urid(LV2_PATCH__property)), property);
    lv2_atom_forge_path(with_key(self, tr_lv2_urid(LV2_PATCH__value)), path,
                        (uint32_t)strlen(path));
    lv2_atom_forge_pop(&self->forge, &object);
}

/* One run on its own buffers. Returns whether that made it work on this thread. */
static bool cycle(tr_lv2_instance *self, size_t frames)
{
    const size_t tempo = self->plugin->types->tempo_param;
    const bool takes_messages = self->plugin->role_counts[TR_LV2_ATOM_IN] > 0;

    if (takes_messages && tempo > 0 && self->controls[tempo] > 0.0F &&
        self->controls[tempo] != self->tempo_bpm) {
        send_tempo(self, self->controls[tempo]);
    }
    lilv_instance_run(&self->lilv, (uint32_t)frames);
    self->frames += frames;
    if (takes_messages || self->plugin->role_counts[TR_LV2_ATOM_OUT] > 0) {
        reset_atoms(self);
    }

    const bool worked = !self->thread.started && work(self);

    while (self->worker && self->worker->work_response && dequeue(&self->responses)) {
        self->worker->work_response(self->lilv.lv2_handle, self->responses.size,
                                    self->responses.message);
    }
    if (self->worker && self->worker->end_run) {
        self->worker->end_run(self->lilv.lv2_handle);
    }
    return worked;
}

void tr_lv2_instance_run(tr_lv2_instance *instance, const float *const in[TR_SIDES],
                         float *const out[TR_SIDES], size_t frames)
{
    const size_t bytes = frames * sizeof(float);

    is_audio_thread = instance->thread.started;
    if (atomic_load(&instance->restarts) && !instance->thread.started) {
        work(instance);
    }

    bool sounds = !atomic_load(&instance->restarts);

    if (sounds) {
        memcpy(instance->in[0], in[0], bytes);
        if (instance->in[1] != instance->in[0]) {
            memcpy(instance->in[1], in[1], bytes);
        }
        for (size_t i = 0; instance->in[1] == instance->in[0] && in[1] != in[0] && i < frames;
             ++i) {
            instance->in[0][i] = 0.5F * (in[0][i] + in[1][i]);
        }
        cycle(instance, frames);
        sounds =
            tr_peak(instance->out[0], frames) <= LOUDEST &&
            (instance->out[1] == instance->out[0] || tr_peak(instance->out[1], frames) <= LOUDEST);
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        sounds ? memcpy(out[side], instance->out[side], bytes) : memset(out[side], 0, bytes);
    }

    /* At most once a second, as some values fail again at once. */
    if (!sounds && (double)instance->frames >= instance->rate_hz) {
        tr_lv2_instance_restart(instance);
    }
}

size_t tr_lv2_instance_latency(const tr_lv2_instance *instance)
{
    return instance->latency ? (size_t)tr_clamp((double)*instance->latency, 0.0, TR_MAX_LATENCY)
                             : 0;
}

static LV2_Options_Option option(const char *key, LV2_URID type, const void *value)
{
    return (LV2_Options_Option){.key = tr_lv2_urid(key), sizeof(int32_t), type, value};
}

static void set_up_features(tr_lv2_instance *self)
{
    static const int32_t fewest_frames = 1;
    const LV2_Feature features[TR_COUNT(self->features)] = {
        {LV2_URID__map, &tr_lv2_map},
        {LV2_URID__unmap, &tr_lv2_unmap},
        {LV2_OPTIONS__options, self->options},
        {LV2_WORKER__schedule, &self->schedule},
        {LV2_LOG__log, &self->log},
        {LV2_BUF_SIZE__boundedBlockLength, NULL},
        {LV2_STATE__loadDefaultState, NULL},
        {LV2_CORE__isLive, NULL},
        {LV2_CORE__inPlaceBroken, NULL},
    };

    lv2_atom_forge_init(&self->forge, &tr_lv2_map);
    for (size_t i = 0; i < URIDS; ++i) {
        self->urids[i] = tr_lv2_urid(URIS[i]);
    }
    self->rate = (float)self->rate_hz;
    self->options[0] = option(LV2_BUF_SIZE__minBlockLength, self->forge.Int, &fewest_frames);
    self->options[1] = option(LV2_BUF_SIZE__maxBlockLength, self->forge.Int, &self->most_frames);
    self->options[2] =
        option(LV2_BUF_SIZE__nominalBlockLength, self->forge.Int, &self->most_frames);
    self->options[3] =
        option(LV2_BUF_SIZE__sequenceSize, self->forge.Int, &self->plugin->atom_bytes);
    self->options[4] = option(LV2_PARAMETERS__sampleRate, self->forge.Float, &self->rate);
    self->log = (LV2_Log_Log){self, log_text, log_values};
    self->schedule = (LV2_Worker_Schedule){self, schedule};
    for (size_t i = 0; i < TR_COUNT(features); ++i) {
        self->features[i] = features[i];
        self->feature_list[i] = &self->features[i];
    }
}

/* The first buffer stands for both sides until there is a second. */
static void add_side(float *sides[TR_SIDES], float *buffer)
{
    sides[1] = sides[1] == sides[0] ? buffer : sides[1];
    sides[0] = sides[0] ? sides[0] : buffer;
}

static bool make_buffers(tr_lv2_instance *self, bool freewheels)
{
    for (uint32_t i = 0; i < self->plugin->port_count; ++i) {
        const tr_lv2_role role = self->plugin->ports[i].role;
        const size_t frames = role <= TR_LV2_CV ? (size_t)self->most_frames : 1;

        if (role == TR_LV2_UNUSED || role == TR_LV2_CONTROL_IN) {
            continue;
        }

        float *const buffer = self->buffers[i] =
            tr_resident_new(role >= TR_LV2_ATOM_IN ? sizeof(LV2_Atom) + self->plugin->atom_bytes
                                                   : frames * sizeof(float));

        if (!buffer) {
            return false;
        }
        if (role == TR_LV2_AUDIO_IN || role == TR_LV2_AUDIO_OUT) {
            add_side(role == TR_LV2_AUDIO_IN ? self->in : self->out, buffer);
        } else if (role == TR_LV2_SIDE_CHAIN && self->plugin->role_counts[TR_LV2_AUDIO_IN] == 0) {
            add_side(self->in, buffer);
        }
        *buffer = role == TR_LV2_FREEWHEEL && freewheels ? 1.0F : 0.0F;
        self->latency = role == TR_LV2_LATENCY ? buffer : self->latency;
    }
    self->requests.ring = tr_ring_new(1, 2 * (size_t)QUEUE_BYTES);
    self->responses.ring = tr_ring_new(1, 2 * (size_t)QUEUE_BYTES);
    return self->requests.ring && self->responses.ring;
}

/*
 * lilv's own record of the instance is dropped. That keeps the library loaded, which many do not
 * survive otherwise, and lets the instance end without the lock.
 */
static tr_status instantiate(tr_lv2_instance *self, tr_error *error)
{
    const tr_lv2_plugin *const plugin = self->plugin;

    TR_TRY(tr_lv2_lock(error));
    tr_library_noise_take_streams();

    LilvInstance *const made =
        lilv_plugin_instantiate(plugin->lilv, self->rate_hz, self->feature_list);

    tr_lv2_unlock();
    if (!made) {
        return tr_fail(error, TR_ERR_FORMAT, "it does not start at %g Hz", self->rate_hz);
    }
    self->lilv = *made;
    lilv_free(made);
    self->worker = lilv_instance_get_extension_data(&self->lilv, LV2_WORKER__interface);

    for (uint32_t i = 0; i < plugin->port_count; ++i) {
        const tr_lv2_port *const port = &plugin->ports[i];

        lilv_instance_connect_port(&self->lilv, i,
                                   port->role == TR_LV2_CONTROL_IN   ? &self->controls[port->param]
                                   : port->role == TR_LV2_SIDE_CHAIN ? self->in[0]
                                                                     : self->buffers[i]);
    }
    reset_atoms(self);
    return TR_OK;
}

/* Runs it on silence until it asks for no more work, and then through any fade of its own. */
static void settle(tr_lv2_instance *self)
{
    const size_t frames = (size_t)self->most_frames;
    size_t steps = 0;

    do {
        tr_lv2_await_threads();
    } while (steps++ < MOST_LOAD_STEPS && cycle(self, frames));
    for (size_t done = 0; (double)done < OWN_FADE_S * self->rate_hz; done += frames) {
        cycle(self, frames);
    }
}

static tr_status load(tr_lv2_instance *self, const tr_node_spec *spec, tr_error *error)
{
    const tr_lv2_plugin *const plugin = self->plugin;
    const LilvState *const state = plugin->states[(size_t)spec->values[TR_HOST_PRESET].number];

    if (state) {
        lilv_state_restore(state, &self->lilv, NULL, NULL, 0, self->feature_list);
    }
    lilv_instance_activate(&self->lilv);
    self->active = true;
    if (self->worker) {
        settle(self);
    }
    for (size_t i = 0; i < plugin->param_count; ++i) {
        const char *const path = spec->values[i].path;

        if (!path) {
            continue;
        }
        if (access(path, R_OK) != 0) {
            return tr_fail(error, TR_ERR_FILE, "cannot read %s: %s", path, strerror(errno));
        }
        *logged = (tr_error){0};
        send_file(self, plugin->properties[i], path);
        settle(self);
        if (logged->status != TR_OK) {
            return tr_fail(error, TR_ERR_FORMAT, "it cannot load %s", path);
        }
    }
    return TR_OK;
}

static tr_status start(tr_lv2_instance *self, const tr_node_spec *spec, tr_error *error)
{
    sem_init(&self->wake, 0, 0);
    set_up_features(self);
    if (!make_buffers(self, !spec->adjustable)) {
        return tr_fail_memory(error);
    }
    TR_TRY(instantiate(self, error));
    TR_TRY(load(self, spec, error));
    return !spec->adjustable || tr_worker_try_start(&self->thread, keep_working, self)
               ? TR_OK
               : tr_fail(error, TR_ERR_MEMORY, "there is no thread for its work");
}

tr_status tr_lv2_instance_new(const tr_node_spec *spec, size_t most_frames, float *controls,
                              tr_lv2_instance **instance, tr_error *error)
{
    const tr_lv2_plugin *const plugin = spec->type->plugin;
    tr_lv2_instance *const self =
        tr_resident_new(sizeof *self + plugin->port_count * sizeof(void *));
    tr_error log = {0};
    tr_error own = {0};
    char thread_name[THREAD_NAME_SIZE] = "";

    *instance = NULL;
    if (!self) {
        return tr_fail_memory(error);
    }
    self->plugin = plugin;
    self->rate_hz = spec->rate_hz;
    self->controls = controls;
    self->most_frames = (int32_t)most_frames;

    prctl(PR_GET_NAME, thread_name);
    prctl(PR_SET_NAME, TR_LV2_THREAD_NAME);
    logged = &log;
    own.status = start(self, spec, &own);
    logged = NULL;
    prctl(PR_SET_NAME, thread_name);
    if (own.status != TR_OK) {
        tr_lv2_instance_free(self);
        return tr_fail(error, own.status, "cannot play '%s' (%s): %s%s%s", plugin->types->summary,
                       plugin->uri[0], own.message,
                       log.status == TR_OK ? "" : "; it says: ", tr_trim(log.message));
    }
    *instance = self;
    return TR_OK;
}

void tr_lv2_instance_free(tr_lv2_instance *instance)
{
    if (!instance) {
        return;
    }
    atomic_store(&instance->ends, true);
    wake(instance);
    tr_worker_collect(&instance->thread, true);
    if (instance->active) {
        lilv_instance_deactivate(&instance->lilv);
    }
    if (instance->lilv.lv2_handle) {
        instance->lilv.lv2_descriptor->cleanup(instance->lilv.lv2_handle);
    }
    for (uint32_t i = 0; i < instance->plugin->port_count; ++i) {
        free(instance->buffers[i]);
    }
    tr_ring_free(instance->requests.ring);
    tr_ring_free(instance->responses.ring);
    sem_destroy(&instance->wake);
    free(instance);
}
