/* Finds out which control a player means, and what kind it is, from the messages after `learn`. */
#ifndef TR_APP_MIDI_LEARNER_H
#define TR_APP_MIDI_LEARNER_H

#include "app/midi/mapping.h"

enum {
    TR_MOST_CANDIDATES = 32
};

/* What one control has sent since learning began. */
typedef struct {
    tr_midi_move first;
    double last;
    double lowest; /* these two include the value at which it had rested */
    double highest;
    size_t changes; /* from one message to the next */
    size_t repeats;
    bool has_third_value;
    double began_s;
} tr_candidate;

/* Initialise to zero. */
typedef struct {
    tr_candidate candidates[TR_MOST_CANDIDATES];
    size_t count;
} tr_learner;

void tr_learner_hear(tr_learner *learner, tr_midi_move move);

/* Once it is clear, gives the mapping its control, and its kind unless it has one. */
bool tr_learner_decide(const tr_learner *learner, tr_midi_controls *controls, double now_s,
                       tr_mapping *mapping);

#endif
