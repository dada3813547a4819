/* What a session keeps of the MIDI that comes in. */
#ifndef TR_APP_MIDI_MIDI_INPUT_H
#define TR_APP_MIDI_MIDI_INPUT_H

#include "app/midi/mapping.h"
#include "app/midi/midi_clock.h"
#include "base/ring.h"
#include "host/sequencer.h"

/* A control's new value, or a program change with the control's number. */
typedef struct {
    bool is_program;
    tr_midi_control control;
    uint8_t value;
    uint8_t before;
    double time_s;
} tr_pedal_move;

typedef struct {
    tr_sequencer *sequencer;
    size_t channel;                     /* from 1; 0 hears all */
    tr_ring *waiting;                   /* of tr_pedal_move, until a load is done */
    uint8_t values[2][TR_MIDI_NUMBERS]; /* the last of each controller, and of each note */
    tr_midi_control last_turned;
    double last_turned_s;
    tr_midi_clock clock;
    double clock_bpm; /* a tempo that the rig has yet to take, or 0 */
} tr_midi_input;

#endif
