/*
 * What an effect gives the engine: one tr_node_type, listed in the node table. Its description of
 * each key drives the preset reader, --set, the screen, MIDI and the reference in the docs.
 */
#ifndef TR_ENGINE_NODE_H
#define TR_ENGINE_NODE_H

#include "acoustics/decay/times.h"
#include "base/audio.h"
#include "base/quantity.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    TR_MAX_PARAMS = 24 /* of one node type */
};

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
    TR_CHANGE_GLIDE,   /* the node's `set` glides there */
    TR_CHANGE_HOLD,    /* the same, for a foot switch such as freeze: off when level is measured */
    TR_CHANGE_RESHAPE, /* the worker prepares a new response, which is cross-faded in */
    TR_CHANGE_OUTPUT,  /* a gain after the graph glides there; not for nodes */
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
} tr_param;

typedef struct {
    double number; /* the key's initial value unless it was given */
    double *list;
    size_t count; /* 0 unless a list was given */
    char *path;
} tr_value;

#define TR_MIN_RT_S 0.05
#define TR_MAX_RT_S 60.0

/* All that a node is made from. Its values are each within their range. */
typedef struct {
    const tr_value *values; /* in the order of the type's params */
    tr_decay_times decay;
    double rate_hz;
    size_t block_frames; /* the usual length of a call, to tune for; 0 when offline */
    bool raw;            /* exactly the formula, with no help */

    /* For a convolver. */
    const struct tr_ir *ir;   /* its files, as they were read */
    const tr_audio *response; /* ready to play; NULL when it is only being described */
    size_t longest_response;  /* in frames: the most that a later response will need */
} tr_node_spec;

/* What a node would be like, known without making it. */
typedef struct {
    tr_decay_times
        own; /* the times it has when the preset sets none; NAN for one it does not follow */
    tr_decay_times least; /* the times it can reach; others are clamped */
    tr_decay_times most;  /*   (EDT's limits are at the spec's RT) */
    double delay_s;       /* the longest way through, without going round a loop */
    double ring_s;        /* how long its loops take to fall by 60 dB, in the slowest band */
    double memory_s;      /* the delay lines of one side, added up */
} tr_node_traits;

typedef struct {
    const char *name;
    const char *summary;
    const tr_param *params;
    size_t param_count;

    /* Any thread but the audio thread. */

    /* Optional. Refuses values that do not fit together, and sets the index of the key to blame. */
    tr_status (*check)(const tr_value *values, size_t *culprit, tr_error *error);
    /* Fills in what applies: times start as NAN, and the rest as 0. */
    void (*describe)(const tr_node_spec *spec, tr_node_traits *traits);
    /* The node starts at its values, with no glide, and keeps no pointer into `spec`. */
    tr_status (*create)(const tr_node_spec *spec, void **node, tr_error *error);
    void (*destroy)(void *node);

    /* The audio thread, with denormals flushed. */

    /* Needed if any key is TR_CHANGE_GLIDE or TR_CHANGE_HOLD. */
    void (*set)(void *node, size_t param, double value);
    /* Optional. */
    void (*set_decay)(void *node, tr_decay_times decay);
    /*
     * 1 to TR_MAX_BLOCK frames; how the stream is cut into calls does not change the sound. The two
     * inputs may be one buffer. The outputs overlap no input.
     */
    void (*run)(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames);
} tr_node_type;

/* The node table. It ends with NULL. */
extern const tr_node_type *const tr_node_types[];

#endif
