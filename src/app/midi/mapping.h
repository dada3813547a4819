/* One pedal or switch with one thing that it moves, and how both are written. */
#ifndef TR_APP_MIDI_MAPPING_H
#define TR_APP_MIDI_MAPPING_H

#include "engine/knobs.h"
#include "engine/rig.h"

enum {
    TR_MIDI_NUMBERS = 128,
    TR_MIDI_CHANNELS = 16,
    TR_MIDI_HIGHEST = 127,
    TR_MIDI_SWITCH_ON = 64,
    TR_MIDI_FINE_OFFSET = 32, /* controller N below this may have a fine byte in N + 32 */
    TR_CONTROL_TEXT_SIZE = 32,
    TR_MAPPING_TEXT_SIZE = TR_PARAM_NAME_SIZE + 3 * TR_QUANTITY_SIZE + 64,
};

/* A control change, or a note that counts as 127 while it is held and then as 0. */
typedef struct {
    bool is_note;
    uint8_t number;
    uint8_t channel; /* from 1; 0 is any */
} tr_midi_control;

/* Reads 12, CC12, note 60, 12 channel 2, 12 ch 2 and the like from `*text`, and moves past it. */
tr_status tr_midi_control_take(const char **text, tr_midi_control *control, tr_error *error);

/* `noun` goes before a controller's number. Returns `text`. */
const char *tr_midi_control_write(tr_midi_control control, const char *noun,
                                  char text[TR_CONTROL_TEXT_SIZE]);

/* Whether one message can come from both. */
bool tr_midi_controls_overlap(tr_midi_control a, tr_midi_control b);

/* 1 to 16, or "all", which gives 0. */
tr_status tr_midi_channel_parse(const char *text, size_t *channel, tr_error *error);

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
    tr_range limits; /* of the target, in any preset */
    tr_curve curve;
    bool wants_switch; /* the target is not one for a pedal */
    size_t line;       /* in midi.ini, or 0 if it is yet to be written */
} tr_mapping;

/* The targets that are no parameters. It ends with "program", which takes a number, and NULL. */
extern const char *const tr_foot_actions[];

/* Its place there, or NULL for a parameter. Takes "program 3" too. */
const char *const *tr_foot_action_named(const char *name);

enum {
    TR_HELD_ACTIONS = 6 /* so many of the first are on for as long as their switch is */
};

/* Reads "TARGET [FROM TO] [TRAIT...]". The target is one that some preset could have. */
tr_status tr_mapping_parse(const char *text, tr_mapping *mapping, tr_error *error);

typedef enum {
    TR_EXACTLY,    /* as tr_mapping_parse reads it */
    TR_FOR_PEOPLE, /* rounded, with units */
} tr_mapping_form;

/* Returns `text`. */
const char *tr_mapping_write(const tr_mapping *mapping, tr_mapping_form form,
                             char text[TR_MAPPING_TEXT_SIZE]);

/* Fills in the parameters of this patch or the rig that the target reaches, and counts them. */
size_t tr_mapping_reach(const tr_mapping *mapping, const tr_patch *patch, const tr_rig *rig,
                        tr_param_id ids[TR_MAX_NODES]);

/* For `learn`: a useful range, and a taper. `value` is the present one, or NAN. */
void tr_mapping_suggest(tr_mapping *mapping, double value);

/* The parameter's name or the action's command, which is the target less any "toggle-". */
const char *tr_mapping_parameter(const tr_mapping *mapping);

#endif
