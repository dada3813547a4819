/* The pedals and switches of a MIDI cable: how one is named, and what each has sent. */
#ifndef TR_APP_MIDI_CONTROL_H
#define TR_APP_MIDI_CONTROL_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TR_MIDI_NUMBERS = 128,
    TR_MIDI_CHANNELS = 16,
    TR_MIDI_HIGHEST = 127,
    TR_MIDI_SWITCH_ON = 64,
    TR_MIDI_FINE_OFFSET = 32, /* controller N below this may have a fine byte in N + 32 */
    TR_CONTROL_TEXT_SIZE = 32,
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

/* One message of a control. */
typedef struct {
    tr_midi_control control;
    double value;
    double before; /* NAN for its first */
    double time_s;
} tr_midi_move;

typedef struct {
    uint8_t value;
    bool was_heard;
    bool is_paired;   /* it is the coarse or the fine byte of a 14-bit pedal */
    bool is_unproven; /* its kind was learnt, and it has sent nothing since */
} tr_control_state;

/* Initialise to zero. */
typedef struct {
    tr_control_state states[TR_MIDI_CHANNELS][2][TR_MIDI_NUMBERS];
    tr_midi_move last;
} tr_midi_controls;

/* The control has a channel. */
static inline tr_control_state *tr_control_state_of(tr_midi_controls *all, tr_midi_control control)
{
    return &all->states[control.channel - 1][control.is_note][control.number];
}

static inline bool tr_may_be_fine_byte(tr_midi_control control)
{
    return !control.is_note && control.number / TR_MIDI_FINE_OFFSET == 1;
}

/* Records a message. */
tr_midi_move tr_midi_controls_hear(tr_midi_controls *all, tr_midi_control control, uint8_t value,
                                   double time_s);

/* The last move of either byte as one of a 14-bit pedal, still on the scale of 0 to 127. */
tr_midi_move tr_midi_move_join(tr_midi_controls *all, tr_midi_move move);

#endif
