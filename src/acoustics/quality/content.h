/* What the spectrum of a decay says about each band: whether the sound in it is its own. */
#ifndef TR_ACOUSTICS_QUALITY_CONTENT_H
#define TR_ACOUSTICS_QUALITY_CONTENT_H

#include "acoustics/signal/bands.h"
#include "base/audio.h"

#include <stdbool.h>

typedef struct {
    double own_share; /* of what the band's filter passes; the rest leaks in from outside it */
    bool partial;     /* the sound ends at a cliff well inside the band */
} tr_band_content;

typedef struct {
    tr_band_content band[TR_MAX_BANDS];
    bool tonal; /* most of the energy lies in a few lines */
} tr_decay_content;

/* `samples` start at the onset, and `frames` cover the first 30 dB or so of the decay. */
tr_status tr_decay_content_of(const float *samples, size_t frames, double rate_hz,
                              tr_band_set band_set, tr_decay_content *content, tr_error *error);

#endif
