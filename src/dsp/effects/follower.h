/*
 * An envelope follower with onset detection. It judges the playing against its own recent notes,
 * so what it reports does not depend on the input's gain.
 */
#ifndef TR_DSP_EFFECTS_FOLLOWER_H
#define TR_DSP_EFFECTS_FOLLOWER_H

#include "base/bounds.h"

#include <tailroom/status.h>

#include <stdbool.h>
#include <stddef.h>

#define TR_FOLLOWER_TICK_S 0.001

enum {
    TR_FOLLOWER_WINDOW = 24, /* ticks: a period of the lowest bass note, so that nothing ripples */
    TR_FOLLOWER_BANDS = 2,   /* the signal, and its first difference, in which a pick stands out */
};

typedef struct {
    float peaks[TR_FOLLOWER_WINDOW];
    float level;  /* the largest of them */
    float valley; /* the level of a moment ago, from which an onset rises */
} tr_follower_band;

/* It starts as zeros. */
typedef struct {
    tr_follower_band bands[TR_FOLLOWER_BANDS];
    float heard[TR_FOLLOWER_BANDS]; /* the peaks of the tick under way */
    float last[TR_SIDES];
    size_t oldest;
    float reference;    /* the peak of the latest notes; a pause leaves it as it is */
    size_t onset_ticks; /* counts down from an onset, while the note's attack lasts */
} tr_follower;

/* Takes in frames of one tick, from `offset`. */
TR_REALTIME void tr_follower_hear(tr_follower *follower, const float *const in[TR_SIDES],
                                  size_t offset, size_t frames);

/* Ends the tick, and updates the levels, the reference and the onset. */
TR_REALTIME void tr_follower_tick(tr_follower *follower);

/* The level over the reference: 0 in silence, and 1 at the peak of a note. */
TR_REALTIME float tr_follower_share(const tr_follower *follower);

#endif
