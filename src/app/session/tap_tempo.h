#ifndef TR_APP_SESSION_TAP_TEMPO_H
#define TR_APP_SESSION_TAP_TEMPO_H

#include <stddef.h>

enum {
    TR_TAPS_KEPT = 5
};

/* Initialise to zero. */
typedef struct {
    double times_s[TR_TAPS_KEPT];
    size_t count;
} tr_tap_tempo;

/* The length of a beat, from the last few taps, or 0 after the first. A pause starts over. */
double tr_tap_tempo_add(tr_tap_tempo *taps, double time_s);

#endif
