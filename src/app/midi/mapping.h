/* One pedal or switch with one thing that it moves, and how both are written. */
#ifndef TR_APP_MIDI_MAPPING_H
#define TR_APP_MIDI_MAPPING_H

#include "app/midi/control.h"
#include "engine/knobs.h"
#include "engine/rig.h"

enum {
    TR_MAPPING_TEXT_SIZE = TR_PARAM_NAME_SIZE + 3 * TR_QUANTITY_SIZE + 64
};

typedef enum {
    TR_PLAIN,     /* a pedal; as a switch it is taken to be momentary */
    TR_MOMENTARY, /* on while it is held */
    TR_LATCHING,  /* one press sends on, and the next sends off */
    TR_ONE_VALUE, /* each press sends the same */
    TR_14_BIT,    /* a pedal with a fine byte */
} tr_control_kind;

/* Of a level in dB. */
typedef enum {
    TR_TAPER_UNSAID, /* linear, unless `learn` chooses */
    TR_TAPER_LINEAR,
    TR_TAPER_AUDIO,
} tr_taper;

typedef struct {
    tr_midi_control control;
    tr_control_kind kind;
    uint8_t heel; /* what the pedal sends at its ends; a toe of 0 stands for 127 */
    uint8_t toe;
    tr_taper taper;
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
    const char *pressed;  /* the command for a value of 64 or more; NULL for the target itself */
    const char *released; /* and for one below, or NULL */
} tr_foot_action;

/* It ends with a NULL name. */
extern const tr_foot_action tr_foot_actions[];

/* NULL for a parameter. Takes "program 3" too. */
const tr_foot_action *tr_foot_action_named(const char *name);

/* Reads "TARGET [FROM TO] [TRAIT...]". The target is one that some preset could have. */
tr_status tr_mapping_parse(const char *text, tr_mapping *mapping, tr_error *error);

/* Both return `text`: exactly as tr_mapping_parse reads it, and rounded with units for people. */
const char *tr_mapping_write(const tr_mapping *mapping, char text[TR_MAPPING_TEXT_SIZE]);
const char *tr_mapping_show(const tr_mapping *mapping, char text[TR_MAPPING_TEXT_SIZE]);

/* Fills in the parameters of this patch or the rig that the target reaches, and counts them. */
size_t tr_mapping_reach(const tr_mapping *mapping, const tr_patch *patch, const tr_rig *rig,
                        tr_param_id ids[TR_MAX_NODES]);

/* For `learn`: a range that is of use while playing, and a taper. `value` is the present one, or
 * NAN. */
void tr_mapping_suggest(tr_mapping *mapping, double value);

/* The parameter's name, which is the target less any "toggle-". */
const char *tr_mapping_parameter(const tr_mapping *mapping);

/* Whether the target is one for a switch, not for a pedal. */
bool tr_mapping_wants_switch(const tr_mapping *mapping);

/* These three are in mapping_moves.c. The knob's value for a pedal that sends `sent`, from 0 to
 * 127. */
double tr_mapping_value_at(const tr_mapping *mapping, tr_knob knob, double sent);

/* What a move does to an action: its command, or NULL. */
const char *tr_mapping_command(const tr_mapping *mapping, tr_midi_move move);

/* What a move does to a parameter: its new value, or NAN. */
double tr_mapping_turn(const tr_mapping *mapping, tr_knob knob, tr_midi_move move, bool picks_up);

#endif
