/* The LV2 plug-in: its descriptors, and what it does on the audio thread. */
#include "plugin/interface.h"
#include "plugin/sound.h"
#include "plugin/sound_list.h"

#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/core/lv2_util.h>
#include <lv2/options/options.h>
#include <lv2/patch/patch.h>
#include <lv2/time/time.h>
#include <lv2/worker/worker.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    USUAL_BLOCK_FRAMES = 256
};

/* The time between two jobs. It is counted in frames, so that a bounce is the same every time. */
static const double REST_WHILE_TURNED_S = 0.05;
static const double REST_S = 0.5;

typedef struct {
    tr_lv2_sound sound;                /* first, for tr_lv2_sound_state */
    const LV2_Worker_Schedule *worker; /* or NULL */
    atomic_bool working;               /* a job that follows the ports waits or runs */

    /* The audio thread's. */
    void *ports[TR_PORTS];
    double rate_hz;
    bool mono;
    double macros[TR_PORTS]; /* as each port last turned its own */
    double tempo_bpm;
    bool has_run;  /* since it was activated */
    bool is_used;  /* it has ever run */
    bool bouncing; /* since it was activated, its last run was freewheeling */
    bool turned;   /* since the last job */
    double rest_s; /* the same */
    bool owes_file;
    char file[PATH_MAX];
    LV2_Atom_Forge forge;
    struct {
        LV2_URID file;
        LV2_URID get;
        LV2_URID set;
        LV2_URID property;
        LV2_URID value;
        LV2_URID position;
        LV2_URID tempo;
    } urids;
} lv2_plugin;

static LV2_URID urid(const lv2_plugin *plugin, const char *uri)
{
    return plugin->sound.map ? plugin->sound.map->map(plugin->sound.map->handle, uri) : 0;
}

static size_t int_option(const lv2_plugin *plugin, const LV2_Options_Option *options,
                         const char *key, size_t otherwise)
{
    for (const LV2_Options_Option *option = options; option && option->key; ++option) {
        if (option->key == urid(plugin, key) && option->type == plugin->forge.Int &&
            *(const int32_t *)option->value > 0) {
            return (size_t) * (const int32_t *)option->value;
        }
    }
    return otherwise;
}

static size_t block_frames(const lv2_plugin *plugin, const LV2_Feature *const *features)
{
    const LV2_Options_Option *const options = lv2_features_data(features, LV2_OPTIONS__options);
    const size_t most = int_option(plugin, options, LV2_BUF_SIZE__maxBlockLength, SIZE_MAX);

    return int_option(plugin, options, LV2_BUF_SIZE__nominalBlockLength,
                      most < USUAL_BLOCK_FRAMES ? most : USUAL_BLOCK_FRAMES);
}

static void cleanup(LV2_Handle instance)
{
    tr_lv2_sound_close(&((lv2_plugin *)instance)->sound);
    free(instance);
}

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double rate_hz, const char *bundle,
                              const LV2_Feature *const *features)
{
    LV2_URID_Map *const map = lv2_features_data(features, LV2_URID__map);
    const LV2_Worker_Schedule *const worker = lv2_features_data(features, LV2_WORKER__schedule);
    LV2_Log_Logger log = {0};

    lv2_log_logger_init(&log, map, lv2_features_data(features, LV2_LOG__log));

    lv2_plugin *const plugin = malloc(sizeof *plugin);

    if (!plugin) {
        return NULL;
    }
    *plugin = (lv2_plugin){{.map = map, .log = log}, worker, .rate_hz = rate_hz};
    plugin->mono = strcmp(descriptor->URI, TR_LV2_MONO) == 0;
    if (map) {
        lv2_atom_forge_init(&plugin->forge, map);
    }
    plugin->urids.file = urid(plugin, TR_LV2_FILE);
    plugin->urids.get = urid(plugin, LV2_PATCH__Get);
    plugin->urids.set = urid(plugin, LV2_PATCH__Set);
    plugin->urids.property = urid(plugin, LV2_PATCH__property);
    plugin->urids.value = urid(plugin, LV2_PATCH__value);
    plugin->urids.position = urid(plugin, LV2_TIME__Position);
    plugin->urids.tempo = urid(plugin, LV2_TIME__beatsPerMinute);
    plugin->tempo_bpm = (double)NAN;
    if (!tr_lv2_sound_open(&plugin->sound, bundle, rate_hz, block_frames(plugin, features))) {
        cleanup(plugin);
        return NULL;
    }
    snprintf(plugin->file, sizeof plugin->file, "%s", plugin->sound.record.file);
    return plugin;
}

static void connect_port(LV2_Handle instance, uint32_t index, void *data)
{
    lv2_plugin *const plugin = instance;

    if (index < (uint32_t)TR_PORTS - plugin->mono) {
        plugin->ports[tr_lv2_port_at(index, plugin->mono)] = data;
    }
}

/* The next run then turns every macro, and starts a job. */
static void forget_ports(lv2_plugin *plugin)
{
    for (tr_lv2_port port = 0; port < TR_PORTS; ++port) {
        plugin->macros[port] = HUGE_VAL;
    }
    atomic_store(&plugin->working, false); /* a host may drop the jobs of an idle plug-in */
    plugin->rest_s = 0.0;
}

/* Ardour calls this on its audio thread. */
static void activate(LV2_Handle instance)
{
    lv2_plugin *const plugin = instance;

    if (plugin->has_run) {
        tr_reverb_reset(plugin->sound.reverb);
    }
    forget_ports(plugin);
    plugin->has_run = plugin->bouncing = false;
}

/* A job is the path of a file to load, or an empty one to follow the ports alone. */
static LV2_Worker_Status work(LV2_Handle instance, LV2_Worker_Respond_Function respond,
                              LV2_Worker_Respond_Handle handle, uint32_t size, const void *job)
{
    lv2_plugin *const plugin = instance;
    char file[PATH_MAX];
    const bool renamed = tr_lv2_sound_work(&plugin->sound, job, file);

    if (size == 1) {
        atomic_store(&plugin->working, false);
    }
    return size > 1 || renamed ? respond(handle, (uint32_t)strlen(file) + 1, file)
                               : LV2_WORKER_SUCCESS;
}

static LV2_Worker_Status take_file(LV2_Handle instance, uint32_t size, const void *file)
{
    lv2_plugin *const plugin = instance;

    memcpy(plugin->file, file, size);
    plugin->owes_file = true;
    return LV2_WORKER_SUCCESS;
}

static float port_value(const lv2_plugin *plugin, tr_lv2_port port)
{
    return plugin->ports[port] ? *(const float *)plugin->ports[port] : NAN;
}

static bool shapes_response(const lv2_plugin *plugin)
{
    const double *const macros = plugin->macros;

    return atomic_load(&plugin->sound.restored_response) &&
           (!isnan(macros[TR_REVERB_RT]) || !isnan(macros[TR_REVERB_EDT]) ||
            !isnan(macros[TR_REVERB_PREDELAY_MS]) || macros[TR_REVERB_BASS_DECAY] != 1.0 ||
            macros[TR_REVERB_TREBLE_DECAY] != 1.0);
}

/*
 * A host that is freewheeling has no deadline, and the work must not race its bounce. Nor can the
 * very first run leave its work for later: Audacity passes a whole clip without waiting for it.
 */
static bool works_in_cycle(const lv2_plugin *plugin)
{
    return plugin->bouncing || !plugin->worker ||
           (!plugin->is_used &&
            (tr_lv2_sound_must_load(&plugin->sound) || shapes_response(plugin)));
}

/* Clearing leaves the room that a longer response once took, so a bounce builds the sound anew. */
static void follow_freewheel(lv2_plugin *plugin)
{
    const bool freewheels = port_value(plugin, TR_PORT_FREEWHEEL) > 0.0F;

    if (freewheels && !plugin->bouncing && plugin->is_used) {
        tr_lv2_sound_restart(&plugin->sound);
        tr_reverb_turn(plugin->sound.reverb, TR_REVERB_TEMPO_BPM, plugin->tempo_bpm);
        forget_ports(plugin);
    }
    plugin->bouncing = freewheels;
}

static bool start_job(lv2_plugin *plugin, const char *path)
{
    const uint32_t size = (uint32_t)strlen(path) + 1;

    return (works_in_cycle(plugin) ? work(plugin, take_file, plugin, size, path)
                                   : plugin->worker->schedule_work(plugin->worker->handle, size,
                                                                   path)) == LV2_WORKER_SUCCESS;
}

static void set_property(lv2_plugin *plugin, const LV2_Atom_Object *message)
{
    const LV2_Atom *property = NULL;
    const LV2_Atom *value = NULL;

    lv2_atom_object_get(message, plugin->urids.property, &property, plugin->urids.value, &value, 0);
    if (!property || property->type != plugin->forge.URID ||
        ((const LV2_Atom_URID *)property)->body != plugin->urids.file || !value ||
        value->type != plugin->forge.Path) {
        return;
    }

    char path[PATH_MAX] = "";

    if (value->size < sizeof path) {
        memcpy(path, LV2_ATOM_BODY_CONST(value), value->size);
    }
    /* The host learns that its choice did not hold. */
    plugin->owes_file |= !*path || !start_job(plugin, path);
}

static void set_position(lv2_plugin *plugin, const LV2_Atom_Object *position)
{
    const LV2_Atom *tempo = NULL;
    double bpm = 0.0;

    lv2_atom_object_get(position, plugin->urids.tempo, &tempo, 0);
    if (tempo && tempo->type == plugin->forge.Float) {
        bpm = (double)((const LV2_Atom_Float *)tempo)->body;
    } else if (tempo && tempo->type == plugin->forge.Double) {
        bpm = ((const LV2_Atom_Double *)tempo)->body;
    }
    if (bpm > 0.0) {
        plugin->tempo_bpm = bpm;
        tr_reverb_turn(plugin->sound.reverb, TR_REVERB_TEMPO_BPM, bpm);
    }
}

static void read_messages(lv2_plugin *plugin, const LV2_Atom_Sequence *messages)
{
    LV2_ATOM_SEQUENCE_FOREACH(messages, event)
    {
        const LV2_Atom_Object *const message = (const LV2_Atom_Object *)&event->body;

        if (!lv2_atom_forge_is_object_type(&plugin->forge, event->body.type)) {
            continue;
        }
        if (message->body.otype == plugin->urids.set) {
            set_property(plugin, message);
        } else if (message->body.otype == plugin->urids.position) {
            set_position(plugin, message);
        }
        plugin->owes_file |= message->body.otype == plugin->urids.get;
    }
}

static double macro_value(const lv2_plugin *plugin, tr_lv2_port port)
{
    const float value = port_value(plugin, port);
    const bool bypassed =
        port_value(plugin, TR_PORT_ENABLED) <= 0.0F || atomic_load(&plugin->sound.missing);

    switch ((tr_reverb_id)port) {
    case TR_REVERB_RT:
    case TR_REVERB_EDT:
        return (double)(value > TR_LV2_MOST_OWN_TIME_S ? value : NAN);
    case TR_REVERB_PREDELAY_MS:
        return (double)(value > 0.5F * TR_LV2_OWN_PREDELAY_MS ? value : NAN);
    case TR_REVERB_FREEZE:
        return value > 0.0F && !bypassed;
    case TR_PORT_ENABLED:
        return bypassed;
    default:
        return (double)value;
    }
}

static void read_ports(lv2_plugin *plugin)
{
    const float sound = roundf(port_value(plugin, TR_PORT_SOUND));
    const int choice = sound > 0.0F && sound < (float)TR_LV2_SOUND_COUNT ? (int)sound : 0;

    plugin->turned |= tr_lv2_sound_choose(&plugin->sound, choice);
    for (tr_lv2_port port = 0; port < TR_PORTS; ++port) {
        tr_reverb_id macro = 0;
        const double before = plugin->macros[port];
        const double value = tr_lv2_macro_of(port, &macro) ? macro_value(plugin, port) : before;

        if (value != before && !(isnan(value) && isnan(before))) {
            tr_reverb_turn(plugin->sound.reverb, macro, value);
            plugin->macros[port] = value;
            plugin->turned = true;
        }
    }
}

/* At rest, a job only frees old tails. That is not worth a cycle of a host with no worker. */
static void follow_ports(lv2_plugin *plugin)
{
    const bool is_wanted = plugin->turned || atomic_load(&plugin->sound.renamed);
    const bool is_due = is_wanted ? plugin->rest_s == 0.0 || plugin->rest_s >= REST_WHILE_TURNED_S
                                  : plugin->worker && plugin->rest_s >= REST_S;

    if (!is_due || (atomic_exchange(&plugin->working, true) && !works_in_cycle(plugin))) {
        return;
    }
    if (start_job(plugin, "")) {
        plugin->turned = false;
        plugin->rest_s = 0.0;
    } else {
        atomic_store(&plugin->working, false);
    }
}

static void write_messages(lv2_plugin *plugin, LV2_Atom_Sequence *messages)
{
    LV2_Atom_Forge *const forge = &plugin->forge;
    LV2_Atom_Forge_Frame sequence;
    LV2_Atom_Forge_Frame message;

    lv2_atom_forge_set_buffer(forge, (uint8_t *)messages, messages->atom.size);
    if (!lv2_atom_forge_sequence_head(forge, &sequence, 0) || !plugin->owes_file) {
        return;
    }
    if (!(lv2_atom_forge_frame_time(forge, 0) &&
          lv2_atom_forge_object(forge, &message, 0, plugin->urids.set) &&
          lv2_atom_forge_key(forge, plugin->urids.property) &&
          lv2_atom_forge_urid(forge, plugin->urids.file) &&
          lv2_atom_forge_key(forge, plugin->urids.value) &&
          lv2_atom_forge_path(forge, plugin->file, (uint32_t)strlen(plugin->file)))) {
        lv2_atom_sequence_clear(messages);
        return;
    }
    plugin->owes_file = false;
}

static void report(const lv2_plugin *plugin, tr_lv2_port port, float value)
{
    if (plugin->ports[port]) {
        *(float *)plugin->ports[port] = value;
    }
}

static void run(LV2_Handle instance, uint32_t frames)
{
    lv2_plugin *const plugin = instance;
    void *const *const ports = plugin->ports;

    follow_freewheel(plugin);
    read_ports(plugin);
    if (ports[TR_PORT_CONTROL] && plugin->sound.map) {
        read_messages(plugin, ports[TR_PORT_CONTROL]);
    }
    follow_ports(plugin);

    tr_reverb_run(plugin->sound.reverb, ports[TR_PORT_IN_1],
                  ports[ports[TR_PORT_IN_2] ? TR_PORT_IN_2 : TR_PORT_IN_1], ports[TR_PORT_OUT_1],
                  ports[TR_PORT_OUT_2], frames);
    plugin->has_run = plugin->is_used = true;
    plugin->rest_s += frames / plugin->rate_hz;

    report(plugin, TR_PORT_RT_REACHED, atomic_load(&plugin->sound.rt_s));
    report(plugin, TR_PORT_EDT_REACHED, atomic_load(&plugin->sound.edt_s));
    if (ports[TR_PORT_NOTIFY] && plugin->sound.map) {
        write_messages(plugin, ports[TR_PORT_NOTIFY]);
    }
}

static const void *extension_data(const char *uri)
{
    static const LV2_Worker_Interface worker = {work, take_file, NULL};

    if (strcmp(uri, LV2_STATE__interface) == 0) {
        return &tr_lv2_sound_state;
    }
    return strcmp(uri, LV2_WORKER__interface) == 0 ? &worker : NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor descriptors[] = {
        {TR_LV2_STEREO, instantiate, connect_port, activate, run, NULL, cleanup, extension_data},
        {TR_LV2_MONO, instantiate, connect_port, activate, run, NULL, cleanup, extension_data},
    };

    return index < sizeof descriptors / sizeof *descriptors ? &descriptors[index] : NULL;
}
