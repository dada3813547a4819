/* A tempo from taps, and from a MIDI clock. */
#ifndef TR_APP_MIDI_BEAT_H
#define TR_APP_MIDI_BEAT_H

#include <stddef.h>

enum {
    TR_TAPS_KEPT = 5,
    TR_TICKS_PER_BEAT = 24,
    TR_TICKS_KEPT = 16 * TR_TICKS_PER_BEAT,
};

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

#endif
