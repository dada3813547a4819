/* The tempo of a MIDI clock, held steady through its jitter. */
#ifndef TR_APP_MIDI_MIDI_CLOCK_H
#define TR_APP_MIDI_MIDI_CLOCK_H

#include <stddef.h>

enum {
    TR_TICKS_PER_BEAT = 24,
    TR_TICKS_KEPT = 16 * TR_TICKS_PER_BEAT,
};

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
