#include "api/macros.h"

#include "acoustics/reshape/reshape.h"
#include "dsp/effects/cut.h"
#include "engine/knobs.h"
#include "engine/nodes/params.h"
#include "engine/outline.h"
#include "engine/tempo.h"

#include <sched.h>
#include <string.h>

#define OWN ((double)NAN)

const tr_param tr_macro_params[TR_MACROS] = {
    [TR_REVERB_RT] =
        TR_NUMBER_PARAM("rt", S, TR_MIN_RT_S, TR_MAX_RT_S, OWN, LOG, PREPARE, "reverberation time"),
    [TR_REVERB_EDT] =
        TR_NUMBER_PARAM("edt", S, TR_MIN_RT_S, TR_MAX_RT_S, OWN, LOG, PREPARE, "early decay time"),
    [TR_REVERB_MIX] = TR_NUMBER_PARAM("mix", FRACTION, 0.0, 1.0, OWN, LINEAR, GLIDE,
                                      "from dry to wet, at equal power"),
    [TR_REVERB_LEVEL_DB] = TR_NUMBER_PARAM("level", DB, -36.0, 12.0, 0.0, LINEAR, GLIDE,
                                           "added to the sound's wet level"),
    [TR_REVERB_PREDELAY_MS] = TR_NUMBER_PARAM("predelay", MS, 0.0, TR_MAX_PREDELAY_MS, OWN, SQUARE,
                                              PREPARE, "silence before the sound starts"),
    [TR_REVERB_BASS_DECAY] = TR_NUMBER_PARAM("bass_decay", NONE, TR_MIN_TILT, TR_MAX_TILT, 1.0, LOG,
                                             PREPARE, "multiplies the decay time of the bass"),
    [TR_REVERB_TREBLE_DECAY] =
        TR_NUMBER_PARAM("treble_decay", NONE, TR_MIN_TILT, TR_MAX_TILT, 1.0, LOG, PREPARE,
                        "multiplies the decay time of the treble"),
    [TR_REVERB_FREEZE] = TR_FREEZE_PARAM,
    [TR_REVERB_BYPASS] =
        TR_SWITCH_PARAM("bypass", 0.0, GLIDE, "pass the input while the tail rings out"),
    [TR_REVERB_TEMPO_BPM] = TR_NUMBER_PARAM("tempo", NONE, 1.0, 1000.0, OWN, LOG, GLIDE,
                                            "beats a minute, for delays that have beats"),
    [TR_REVERB_LOW_CUT_HZ] =
        TR_NUMBER_PARAM("low_cut", HZ, TR_LOWEST_CUT_HZ, 3000.0, TR_LOWEST_CUT_HZ, LOG, GLIDE,
                        "high-pass on the wet sound; off at the bottom"),
    [TR_REVERB_HIGH_CUT_HZ] = TR_NUMBER_PARAM("high_cut", HZ, 100.0, TR_OPEN_HZ, TR_OPEN_HZ, LOG,
                                              GLIDE, "low-pass on the wet sound; off at the top"),
};

static const struct {
    const char *key;
    tr_reverb_id macro;
} TARGETS[] = {
    {"rt", TR_REVERB_RT},
    {"edt", TR_REVERB_EDT},
    {"mix", TR_REVERB_MIX},
    {"level_db", TR_REVERB_LEVEL_DB},
    {"predelay_ms", TR_REVERB_PREDELAY_MS},
    {"bass_decay", TR_REVERB_BASS_DECAY},
    {"low_ratio", TR_REVERB_BASS_DECAY},
    {"treble_decay", TR_REVERB_TREBLE_DECAY},
    {"high_ratio", TR_REVERB_TREBLE_DECAY},
    {"freeze", TR_REVERB_FREEZE},
    {"delay_ms", TR_REVERB_TEMPO_BPM},
};

typedef struct {
    tr_reverb_id macro;
    tr_param_id id;
    const tr_param *param;
    tr_param_id beats; /* for the tempo */
    double own;
    double laid; /* what the macro last wrote; any other value is a new one of the sound's own */
} macro_binding;

typedef enum {
    CONTROL_THREAD,
    AUDIO_THREAD,
} caller;

struct tr_macros {
    _Atomic double values[TR_MACROS];
    bool overdue;         /* the audio thread's */
    bool idle[TR_MACROS]; /* the control thread's: it reaches nothing, which is yet to be said */

    tr_events *events;

    atomic_bool taken; /* guards the rest */
    tr_controls *controls;
    size_t count;
    macro_binding bindings[(TR_MAX_NODES + 1) * TR_COUNT(TARGETS)];
};

tr_macros *tr_macros_new(tr_events *events)
{
    tr_macros *const macros = tr_resident_new(sizeof *macros);

    if (!macros) {
        return NULL;
    }
    macros->events = events;
    for (size_t i = 0; i < TR_MACROS; ++i) {
        atomic_init(&macros->values[i], OWN);
    }
    return macros;
}

void tr_macros_free(tr_macros *macros)
{
    tr_controls_free(macros ? macros->controls : NULL);
    free(macros);
}

static double value_of(const tr_macros *macros, caller on, tr_param_id id)
{
    const tr_control *const control = tr_control_at(macros->controls, id);

    return on == AUDIO_THREAD ? atomic_load(&control->number) : tr_control_latest(control);
}

static void set_value(const tr_macros *macros, caller on, tr_param_id id, double value)
{
    tr_control *const control = tr_control_at(macros->controls, id);

    if (on == AUDIO_THREAD) {
        tr_controls_set(macros->controls, control, value);
    } else {
        tr_events_stage(macros->events, macros->controls, control, value);
    }
}

static double synced_ms(const tr_macros *macros, caller on, const macro_binding *bound, double bpm)
{
    const double beats = value_of(macros, on, bound->beats);

    return beats > 0.0 ? tr_synced_delay_ms(bound->param, beats, bpm) : bound->own;
}

static double laid_over(const tr_macros *macros, caller on, const macro_binding *bound,
                        double value)
{
    switch (bound->macro) {
    case TR_REVERB_LEVEL_DB:
        return bound->own + value;
    case TR_REVERB_BASS_DECAY:
    case TR_REVERB_TREBLE_DECAY:
        return bound->own * value;
    case TR_REVERB_TEMPO_BPM:
        return synced_ms(macros, on, bound, value);
    default:
        return value;
    }
}

/* Whoever lays them next finds these values: they are sent before the bindings are let go. */
static void lay(tr_macros *macros, caller on)
{
    if (on == AUDIO_THREAD) {
        tr_events_receive(macros->events);
    }
    for (size_t i = 0; i < macros->count; ++i) {
        macro_binding *const bound = &macros->bindings[i];
        const double value = tr_macros_get(macros, bound->macro);
        const double now = value_of(macros, on, bound->id);

        if (!tr_numbers_equal(now, bound->laid)) {
            bound->own = now;
        }
        bound->laid = isnan(value)
                          ? bound->own
                          : tr_param_fit(bound->param, laid_over(macros, on, bound, value));
        if (!tr_numbers_equal(now, bound->laid)) {
            set_value(macros, on, bound->id, bound->laid);
        }
    }
    if (on == CONTROL_THREAD) {
        tr_events_send(macros->events, NULL);
    }
}

/* Returns whether the node has a pre-delay. One that is `delayed` already keeps its own. */
static bool bind_node(tr_macros *macros, const tr_patch *patch, size_t node, bool delayed)
{
    bool delays = false;

    for (size_t i = 0; i < TR_COUNT(TARGETS); ++i) {
        macro_binding bound = {TARGETS[i].macro, .own = OWN, .laid = OWN};

        if (tr_patch_find_in(patch, node, TARGETS[i].key, &bound.id, NULL) != TR_OK ||
            (bound.macro == TR_REVERB_PREDELAY_MS && delayed) ||
            (bound.macro == TR_REVERB_TEMPO_BPM &&
             tr_patch_find_in(patch, node, "beats", &bound.beats, NULL) != TR_OK)) {
            continue;
        }
        bound.param = tr_patch_param(patch, bound.id);

        /* A node's own `mix` or `rt` is not the preset's. */
        if (bound.param->change != TR_CHANGE_REBUILD &&
            (node == TR_PRESET) == (bound.macro <= TR_REVERB_LEVEL_DB)) {
            macros->bindings[macros->count++] = bound;
            macros->idle[bound.macro] &= !tr_knob_of(patch, bound.id).turnable;
            delays |= bound.macro == TR_REVERB_PREDELAY_MS;
        }
    }
    return delays;
}

static void bind_sound(tr_macros *macros, const tr_patch *patch)
{
    size_t order[TR_MAX_NODES];
    const size_t count = tr_patch_order(patch, order);
    tr_sources delayed = 0;

    macros->count = 0;
    for (tr_reverb_id macro = 0; macro < TR_REVERB_BYPASS; ++macro) {
        macros->idle[macro] = true;
    }
    bind_node(macros, patch, TR_PRESET, false);
    for (size_t i = 0; i < count; ++i) {
        const bool hears_delayed = (patch->nodes[order[i]].sources & delayed) != 0;

        if (bind_node(macros, patch, order[i], hears_delayed) || hears_delayed) {
            delayed |= TR_SOURCE(order[i]);
        }
    }
}

/* The audio thread holds the bindings for microseconds. */
static void take(tr_macros *macros)
{
    while (atomic_exchange(&macros->taken, true)) {
        sched_yield();
    }
}

void tr_macros_attach(tr_macros *macros, tr_controls *controls, const tr_patch *loaded)
{
    tr_controls *const before = macros->controls;

    take(macros);
    macros->controls = tr_controls_share(controls);
    if (loaded) {
        bind_sound(macros, loaded);
    } else if (controls != before) {
        /* They were copied from the old ones, with the macros on them as those stood then. */
        for (size_t i = 0; i < macros->count; ++i) {
            macros->bindings[i].laid = value_of(macros, CONTROL_THREAD, macros->bindings[i].id);
        }
    }
    lay(macros, CONTROL_THREAD);
    atomic_store(&macros->taken, false);
    tr_controls_free(before);
}

tr_patch *tr_macros_copy_without(tr_macros *macros, const tr_patch *playing)
{
    tr_patch *const patch = tr_patch_copy(playing);

    take(macros);
    lay(macros, CONTROL_THREAD);
    for (size_t i = 0; patch && i < macros->count; ++i) {
        tr_patch_set_number(patch, macros->bindings[i].id, macros->bindings[i].own);
    }
    atomic_store(&macros->taken, false);
    return patch;
}

void tr_macros_set_own(tr_macros *macros, tr_param_id id, double value)
{
    take(macros);
    lay(macros, CONTROL_THREAD);
    for (macro_binding *bound = macros->bindings; bound < macros->bindings + macros->count;
         ++bound) {
        if (bound->id.node == id.node && bound->id.index == id.index) {
            bound->own = value;
        }
    }
    lay(macros, CONTROL_THREAD);
    atomic_store(&macros->taken, false);
}

void tr_macros_notify_idle(tr_macros *macros, const tr_notices *notices)
{
    for (tr_reverb_id macro = 0; macro < TR_MACROS; ++macro) {
        const double value = tr_macros_get(macros, macro);

        if (macros->idle[macro] && !isnan(value) && value != tr_macro_params[macro].initial) {
            tr_notify(notices, "%s does nothing in this sound", tr_macro_params[macro].key);
            macros->idle[macro] = false;
        }
    }
}

double tr_macros_get(const tr_macros *macros, tr_reverb_id macro)
{
    return atomic_load(&macros->values[macro]);
}

void tr_macros_set(tr_macros *macros, tr_reverb_id macro, double value)
{
    atomic_store(&macros->values[macro],
                 isnan(value) ? OWN : tr_param_fit(&tr_macro_params[macro], value));
}

void tr_macros_apply(tr_macros *macros, bool turned)
{
    macros->overdue |= turned;
    if (macros->overdue && !atomic_exchange(&macros->taken, true)) {
        lay(macros, AUDIO_THREAD);
        macros->overdue = false;
        atomic_store(&macros->taken, false);
    }
}
