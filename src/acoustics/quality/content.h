/* What the spectrum of a decay says about each band: whether the sound in it is its own. */
#ifndef TR_ACOUSTICS_QUALITY_CONTENT_H
#define TR_ACOUSTICS_QUALITY_CONTENT_H

#include "acoustics/iso3382/figures.h"
#include "acoustics/signal/bands.h"

typedef struct {
    struct {
        tr_grade grade; /* the best that its figures can have */
        const char *reason;
    } band[TR_MAX_BANDS];
    bool is_narrow; /* a band from 250 Hz to 4 kHz has no sound, or only in part */
    bool tonal;     /* most of the energy lies in a few lines */
} tr_decay_content;

/* `samples` start at the onset, and `frames` cover the first 30 dB or so of the decay. */
tr_status tr_decay_content_of(const float *samples, size_t frames, double rate_hz,
                              tr_band_set band_set, tr_decay_content *content, tr_error *error);

#endif
