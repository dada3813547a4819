/*
 * What an effect gives the engine: one tr_node_type, listed in the node table. Its description of
 * each parameter drives the preset reader, --set, the screen, MIDI and the reference in the docs.
 */
#ifndef TR_ENGINE_NODE_H
#define TR_ENGINE_NODE_H

#include "acoustics/iso3382/times.h"
#include "base/audio.h"
#include "base/quantity.h"
#include "dsp/effects/band_power.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    TR_PARAM_NUMBER,
    TR_PARAM_SWITCH, /* 0 or 1 */
    TR_PARAM_CHOICE, /* an index into `choices` */
    TR_PARAM_LIST,
    TR_PARAM_FILE,
} tr_param_kind;

/* How a knob or a pedal moves through the range. */
typedef enum {
    TR_CURVE_LINEAR,
    TR_CURVE_SQUARE, /* fine near the minimum, which may be zero */
    TR_CURVE_LOG,
} tr_curve;

/* What it takes for a new value to be heard. */
typedef enum {
    TR_CHANGE_REBUILD, /* a new graph takes over while the old one rings out */
    TR_CHANGE_GLIDE,   /* the audio thread glides there */
    TR_CHANGE_HOLD,    /* the same, for a foot switch such as freeze: off when gain is measured */
    TR_CHANGE_PREPARE, /* a node that has a `prepare` step takes it first; others glide */
} tr_change;

typedef struct {
    const char *key;     /* as in a preset, with its unit: "delay_ms" */
    const char *summary; /* one short line */
    tr_param_kind kind;
    tr_range range; /* of a number, or of each value in a list */
    double initial;
    tr_curve curve;
    tr_change change;
    const char *const *choices; /* ends with NULL */
    const double *numbers;      /* what a plug-in calls each choice, or NULL */
} tr_param;

/* Short forms for the rows of a table of them. */
// clang-format off
#define TR_NUMBER_PARAM(key, unit, min, max, initial, curve, change, summary) \
    {key, summary, TR_PARAM_NUMBER, {TR_UNIT_##unit, min, max}, initial, TR_CURVE_##curve, \
     TR_CHANGE_##change, NULL, NULL}

#define TR_LIST_PARAM(key, unit, min, max, summary) \
    {key, summary, TR_PARAM_LIST, .range = {TR_UNIT_##unit, min, max}}

#define TR_SWITCH_PARAM(key, initial, how, summary) \
    {key, summary, TR_PARAM_SWITCH, {TR_UNIT_COUNT, 0.0, 1.0}, initial, .change = TR_CHANGE_##how}
// clang-format on

typedef struct {
    double number; /* the parameter's initial value unless it was given */
    double *list;
    size_t count; /* 0 unless a list was given */
    char *path;
} tr_value;

#define TR_MIN_RT_S 0.05
#define TR_MAX_RT_S 60.0

/*
 * The result of a node's `prepare` step, which starts the node's own struct. Graphs share it, and
 * it does not change once it is made.
 */
typedef struct tr_prepared {
    const struct tr_node_type *type;
    atomic_uint owners;
    tr_decay_times reached; /* NAN unless the step set the times; 0 for one that has no slope */
    bool missed;            /* the times that were asked cannot be had, and those are the nearest */
    const char *notice;     /* for the user, once; NULL if there is none */
} tr_prepared;

/* All that a node is made from. Its values are each within their range. */
typedef struct {
    const struct tr_node_type *type;
    const tr_value *values; /* in the order of the type's params */
    tr_decay_times decay;   /* of the preset; NAN leaves a node at its own */
    double rate_hz;
    size_t block_frames; /* the usual length of a call, to tune for; 0 when offline */
    bool raw;            /* exactly the formula, with no help */
    bool adjustable;     /* its values may change while it plays */
    bool probed;         /* a pulse will measure it, so it stands still at its stated gain */
    struct tr_ir *ir;    /* what its files hold; NULL if it has none, or they are unread */
    const tr_prepared *prepared; /* the last result of `prepare`, or NULL */
} tr_node_spec;

/* What a node would be like, known without making it. */
typedef struct {
    tr_decay_times own;   /* its times when the preset sets none; NAN for one it does not follow */
    tr_decay_times least; /* the times it can reach; others are clamped */
    tr_decay_times most;  /*   (EDT's limits are at the spec's RT) */
    double delay_s;       /* the longest way through, without going round a loop */
    double ring_s;        /* how long its loops take to fall by 60 dB, in the slowest band */
    double memory_s;      /* the delay lines of one side, added up */
    double gap_s; /* the longest that it can hold sound and put none out, if that is not memory_s */
    double other_bytes; /* large memory that is not delay lines */
    double frame_ns;    /* CPU time for a stereo frame, on a core of about 2 GHz */
    bool can_lag;       /* its `latency` may be more than 0 */
    bool is_levelled;   /* its stated gain is exact, so alone it needs no pulse */
} tr_node_traits;

/*
 * A node's power gain by band, in closed form. `stored` is undone at the node's input and `output`
 * at its output, so that a turn changes neither the level nor what is already ringing.
 */
typedef struct {
    double stored[TR_POWER_BANDS]; /* from the input to what goes round its loops */
    double output[TR_POWER_BANDS]; /* from there, or from the input, to the output */
    double direct;                 /* the amplitude gain of a path with no delay and no filter */
} tr_node_gain;

/* The first keys of a type that hosts plug-ins. Setting one gives the node another type. */
typedef enum {
    TR_HOST_PLUGIN,
    TR_HOST_PRESET,
    TR_HOST_PARAMS,
} tr_host_param;

typedef struct tr_node_type {
    const char *name;
    const char *summary;
    const tr_param *params;
    size_t param_count;
    bool has_loops; /* they would pile up an offset, so its graph takes that off the input */

    /* Only for a host. A plug-in has a type for each of its presets, which is never freed. */
    const void *plugin;
    const struct tr_node_type *presets; /* by the value of TR_HOST_PRESET */
    size_t tempo_param;                 /* the key that follows the rig's tempo, or 0 */
    tr_status (*find_plugin)(const char *name, const struct tr_node_type **type, tr_error *error);

    /* Any thread but the audio thread. */

    /* Optional. Refuses values that do not fit together, and sets the index of the one to blame. */
    tr_status (*check)(const tr_value *values, size_t *culprit, tr_error *error);
    /* Fills in what applies: times start as NAN, and the rest as 0. */
    void (*describe)(const tr_node_spec *spec, tr_node_traits *traits);
    /* Keeps no pointer into `spec`. What it leaves in `node` is destroyed, even if it fails. */
    tr_status (*create)(const tr_node_spec *spec, void **node, tr_error *error);
    void (*destroy)(void *node);

    /*
     * Optional: slow work that `create` and a TR_CHANGE_PREPARE value need. With
     * a `node`, which may be running, `prepare` also hands it the result. `collect` frees what such
     * a node is done with.
     */
    tr_status (*prepare)(const tr_node_spec *spec, void *node, tr_prepared **made, tr_error *error);
    void (*free_prepared)(tr_prepared *prepared);
    void (*collect)(void *node);

    /* The audio thread, with denormals flushed. */

    /*
     * Glides or jumps to the spec's values and times, and states the gain once they have settled.
     * `gain` starts as ones, and no direct. A new node jumps before it first runs.
     */
    void (*tune)(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain);
    /* Forgets the sound that it holds. Returns false if it needs another call to finish. */
    bool (*clear)(void *node);
    /* Optional. The graph slept for `frames`: moves modulation on, as that much silence would. */
    void (*skip)(void *node, size_t frames);
    /* Optional. A new node goes on following the playing where the one that it replaces was. */
    void (*inherit)(void *node, const void *before);
    /* Optional: the side chain. Before each run, it gets the same frames of the dry signal. */
    void (*listen)(void *node, const float *const dry[TR_SIDES], size_t frames);
    /* Optional. By how many frames its output is late, which may change with each run. */
    size_t (*latency)(const void *node);
    /*
     * 1 to TR_MAX_BLOCK frames; how the stream is cut into calls does not change the sound. The two
     * inputs may be one buffer. The outputs overlap no input.
     */
    void (*run)(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames);
} tr_node_type;

/* The node table. It ends with NULL. */
extern const tr_node_type *tr_node_types[];

/* Appends the one type that the library lacks, before any thread reads the table. */
void tr_node_types_add_host(const tr_node_type *host);

#endif
