/* One pedal or switch with one thing that it moves, and how both are written. */
#ifndef TR_APP_MIDI_MAPPING_H
#define TR_APP_MIDI_MAPPING_H

#include "engine/knobs.h"
#include "engine/rig.h"

enum {
    TR_MIDI_NUMBERS = 128,
    TR_MIDI_CHANNELS = 16,
    TR_MAPPING_TEXT_SIZE = TR_PARAM_NAME_SIZE + 3 * TR_QUANTITY_SIZE,
};

/* A control change, or a note that counts as 127 while it is held and then as 0. */
typedef struct {
    bool is_note;
    uint8_t number;
} tr_midi_control;

typedef struct {
    tr_midi_control control;
    char target[TR_PARAM_NAME_SIZE]; /* "mix", "tank.size", any node's "size", or an action */
    bool has_range;                  /* if not, the pedal covers the whole knob */
    double from;                     /* at 0, with the heel down */
    double to;
    tr_unit unit;
    size_t line; /* in midi.ini, or 0 if it is yet to be written */
} tr_mapping;

/* A target that is not a parameter. */
typedef struct {
    const char *name;
    const char *pressed;  /* the command for a value of 64 or more */
    const char *released; /* and for one below, or NULL */
} tr_foot_action;

/* It ends with a NULL name. */
extern const tr_foot_action tr_foot_actions[];

/* NULL for a parameter. */
const tr_foot_action *tr_foot_action_named(const char *name);

/* Reads 12, CC12, cc 12, note 60 and the like from the start of `*text`, and moves past it. */
tr_status tr_midi_control_take(const char **text, tr_midi_control *control, tr_error *error);
bool tr_midi_controls_equal(tr_midi_control a, tr_midi_control b);

/* 1 to 16, or "all", which gives 0. */
tr_status tr_midi_channel_parse(const char *text, size_t *channel, tr_error *error);

/* Reads "TARGET [FROM TO]". The target is one that some preset could have. */
tr_status tr_mapping_parse(const char *text, tr_mapping *mapping, tr_error *error);

/* Both return `text`: exactly as tr_mapping_parse reads it, and rounded with units for people. */
const char *tr_mapping_write(const tr_mapping *mapping, char text[TR_MAPPING_TEXT_SIZE]);
const char *tr_mapping_show(const tr_mapping *mapping, char text[TR_MAPPING_TEXT_SIZE]);

/* Fills in the parameters of this patch or the rig that the target reaches, and counts them. */
size_t tr_mapping_reach(const tr_mapping *mapping, const tr_patch *patch, const tr_rig *rig,
                        tr_param_id ids[TR_MAX_NODES]);

/* Gives it the part of its knob that is of use while playing. `value` is the present one, or NAN.
 */
void tr_mapping_suggest_range(tr_mapping *mapping, double value);

/* The knob's value for a pedal at `position`, from 0 to 1. */
double tr_mapping_value_at(const tr_mapping *mapping, tr_knob knob, double position);

#endif
