#ifndef TR_APP_TAP_TEMPO_H
#define TR_APP_TAP_TEMPO_H

#include "engine/patch.h"

enum {
    TR_TAPS_KEPT = 5
};

/* Start with zeros. */
typedef struct {
    double times_s[TR_TAPS_KEPT];
    size_t count;
} tr_tap_tempo;

/* The length of a beat, from the last few taps, or 0 after the first. A pause starts over. */
double tr_tap_tempo_add(tr_tap_tempo *taps, double time_s);

/* Whether any node has `beats` above 0. */
bool tr_patch_follows_taps(const tr_patch *patch);

/* Sets the `delay_ms` of each such node, and gives the last of those keys. */
void tr_patch_set_beat(tr_patch *patch, double beat_s, tr_param_id *delay);

#endif
