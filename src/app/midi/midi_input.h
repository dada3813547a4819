/* What a session keeps of the MIDI that comes in. */
#ifndef TR_APP_MIDI_MIDI_INPUT_H
#define TR_APP_MIDI_MIDI_INPUT_H

#include "app/midi/learner.h"
#include "app/midi/midi_clock.h"
#include "host/sequencer.h"

enum {
    TR_MOST_KEPT_MOVES = 512
};

typedef struct {
    tr_sequencer *sequencer;
    size_t channel; /* from 1; 0 hears all */
    tr_midi_controls controls;
    tr_midi_move kept[TR_MOST_KEPT_MOVES]; /* the latest, for the sound that is loading */
    size_t kept_count;
    double keeps_until_s; /* from then on they reach the sound that plays, too */
    tr_learner learner;
    tr_midi_clock clock;
} tr_midi_input;

#endif
