/* A mono delay that reports its latency, times a gain from a file. It has the URI of Neural Amp
 * Modeler. */
#include <lv2/atom/util.h>
#include <lv2/core/lv2_util.h>
#include <lv2/log/log.h>
#include <lv2/patch/patch.h>
#include <lv2/time/time.h>
#include <lv2/urid/urid.h>
#include <lv2/worker/worker.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    IN,
    OUT,
    DELAY,
    FAULT, /* 1 makes NaN of a loud sample */
    LATENCY,
    MESSAGES,
    PORTS,
    LINE_FRAMES = 1024,
    START_NS = 5000000,
};

typedef struct {
    void *ports[PORTS];
    LV2_URID value;
    LV2_URID tempo;
    const LV2_Worker_Schedule *worker;
    float gain;
    float poison;
    float line[LINE_FRAMES];
    size_t at;
} fixture;

static atomic_bool is_starting;

static void *start_slowly(void *unused)
{
    for (struct timespec used = {0}; used.tv_nsec < START_NS;) {
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    }
    atomic_store(&is_starting, false);
    return unused;
}

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double rate_hz, const char *bundle,
                              const LV2_Feature *const *features)
{
    const LV2_URID_Map *const map = lv2_features_data(features, LV2_URID__map);
    const LV2_Log_Log *const log = lv2_features_data(features, LV2_LOG__log);
    fixture *const self = calloc(1, sizeof *self);

    (void)descriptor;
    printf("chatter from %s at %g Hz\n", bundle, rate_hz);
    if (getenv("FIXTURE_CRASHES")) {
        raise(SIGKILL);
    }
    if (getenv("FIXTURE_STARTS_A_THREAD")) {
        pthread_t thread;

        atomic_store(&is_starting, true);
        pthread_create(&thread, NULL, start_slowly, NULL);
        pthread_detach(thread);
    }
    if (log && map) {
        log->printf(log->handle, map->map(map->handle, LV2_LOG__Note), "logged chatter\n");
    }
    if (self && map) {
        self->value = map->map(map->handle, LV2_PATCH__value);
        self->tempo = map->map(map->handle, LV2_TIME__beatsPerMinute);
        self->worker = lv2_features_data(features, LV2_WORKER__schedule);
        self->gain = 1.0F;
    }
    return self;
}

static void connect_port(LV2_Handle instance, uint32_t port, void *data)
{
    ((fixture *)instance)->ports[port] = data;
}

static void activate(LV2_Handle instance)
{
    ((fixture *)instance)->poison = 0.0F;
}

/* A tempo becomes the gain, in thousandths. */
static void read_messages(fixture *self, const LV2_Atom_Sequence *messages)
{
    LV2_ATOM_SEQUENCE_FOREACH(messages, event)
    {
        const LV2_Atom *path = NULL;
        const LV2_Atom *tempo = NULL;

        lv2_atom_object_get((const LV2_Atom_Object *)&event->body, self->value, &path, self->tempo,
                            &tempo, 0);
        if (path) {
            self->worker->schedule_work(self->worker->handle, path->size, path + 1);
        }
        self->gain = tempo ? ((const LV2_Atom_Float *)tempo)->body / 1000.0F : self->gain;
    }
}

static void run(LV2_Handle instance, uint32_t frames)
{
    fixture *const self = instance;
    const float *const in = self->ports[IN];
    float *const out = self->ports[OUT];
    const float delay = *(float *)self->ports[DELAY];

    if (atomic_load(&is_starting)) {
        raise(SIGKILL);
    }
    read_messages(self, self->ports[MESSAGES]);
    for (uint32_t i = 0; i < frames; ++i, ++self->at) {
        self->poison += *(float *)self->ports[FAULT] > 0.0F && in[i] > 0.9F ? NAN : 0.0F;
        self->line[self->at % LINE_FRAMES] = in[i];
        out[i] = self->poison + self->gain * self->line[(self->at - (size_t)delay) % LINE_FRAMES];
    }
    *(float *)self->ports[LATENCY] = delay;
}

static LV2_Worker_Status work(LV2_Handle instance, LV2_Worker_Respond_Function respond,
                              LV2_Worker_Respond_Handle handle, uint32_t size, const void *path)
{
    FILE *const file = fopen(path, "r");
    char text[32] = "";

    (void)instance;
    (void)size;
    if (file) {
        text[fread(text, 1, sizeof text - 1, file)] = '\0';
        fclose(file);
    }
    return *text ? respond(handle, sizeof(float), &(float){strtof(text, NULL)})
                 : LV2_WORKER_ERR_UNKNOWN;
}

static LV2_Worker_Status take_gain(LV2_Handle instance, uint32_t size, const void *gain)
{
    memcpy(&((fixture *)instance)->gain, gain, size);
    return LV2_WORKER_SUCCESS;
}

static const void *extension_data(const char *uri)
{
    static const LV2_Worker_Interface worker = {work, take_gain, NULL};

    return strcmp(uri, LV2_WORKER__interface) == 0 ? &worker : NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor descriptor = {
        "http://github.com/mikeoliphant/neural-amp-modeler-lv2",
        instantiate,
        connect_port,
        activate,
        run,
        NULL,
        free,
        extension_data};

    return index == 0 ? &descriptor : NULL;
}
