/* The MIDI that comes in: what each pedal and switch has sent, and what a session does about it. */
#ifndef TR_APP_MIDI_MIDI_INPUT_H
#define TR_APP_MIDI_MIDI_INPUT_H

#include "app/commands/queue.h"
#include "app/device/stream.h"
#include "app/midi/foot_control.h"
#include "host/sequencer.h"

enum {
    TR_MOST_CANDIDATES = 32,
    TR_MOST_KEPT_MOVES = 512,
    TR_TAPS_KEPT = 5,
    TR_TICKS_PER_BEAT = 24,
    TR_TICKS_KEPT = 16 * TR_TICKS_PER_BEAT,
};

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

/* The knob's value for a pedal that sends `sent`, from 0 to 127. */
double tr_mapping_value_at(const tr_mapping *mapping, tr_knob knob, double sent);

/* learner.c finds out which control a player means, and its kind, from the moves after `learn`. */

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

/* beat.c finds a tempo in taps, and in a MIDI clock. */

/* Initialise to zero. */
typedef struct {
    double times_s[TR_TAPS_KEPT];
    size_t count;
} tr_tap_tempo;

/* The length of a beat, from the last few taps, or 0 after the first. A pause starts over. */
double tr_tap_tempo_add(tr_tap_tempo *taps, double time_s);

/* Initialise to zero. */
typedef struct {
    double times_s[TR_TICKS_KEPT];
    size_t count;
    size_t awaited; /* the count at which a tempo is given; 0 while the one in use is right */
    double last_s;
    unsigned ticks;
} tr_midi_clock;

/*
 * Takes one tick. Returns the tempo to use from now on, which is `in_use_bpm` until the ticks show
 * that to be wrong. That is 0 where no tempo is set.
 */
double tr_midi_clock_tick(tr_midi_clock *clock, double time_s, double in_use_bpm);

/* midi.c */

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

void tr_midi_receive(tr_session *session, const tr_midi_event *event);

/* Acts on all that has come, and ends learning when that is due. */
void tr_midi_serve(tr_session *session);

/* Makes the turns that were kept for a sound that was loading, once that load has ended. */
void tr_midi_catch_up(tr_session *session);

#endif
