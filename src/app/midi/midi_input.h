/* What a session keeps of the MIDI that comes in. */
#ifndef TR_APP_MIDI_MIDI_INPUT_H
#define TR_APP_MIDI_MIDI_INPUT_H

#include "app/midi/mapping.h"
#include "app/midi/midi_clock.h"
#include "host/sequencer.h"

typedef struct {
    tr_sequencer *sequencer;
    size_t channel;                     /* from 1; 0 hears all */
    uint8_t values[2][TR_MIDI_NUMBERS]; /* the last of each controller, and of each note */
    bool is_kept[2][TR_MIDI_NUMBERS];   /* it moved while a sound was loading */
    double keeps_until_s;               /* or 0 while none is kept */
    tr_midi_clock clock;
} tr_midi_input;

#endif
