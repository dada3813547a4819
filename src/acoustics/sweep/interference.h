/* A voice or a door during a sweep, which the division smears into the decay. */
#ifndef TR_ACOUSTICS_SWEEP_INTERFERENCE_H
#define TR_ACOUSTICS_SWEEP_INTERFERENCE_H

#include "acoustics/quality/caveats.h"
#include "base/audio.h"

/* Both stretches that are compared start this long before their direct sound. */
#define TR_INTERFERENCE_LEAD_S 0.03

/*
 * Notes each octave that it spoils. The direct sound lies near frame `origin` of `window`.
 * `prelude` runs from the second harmonic's response to the linear one, or is NULL.
 */
tr_status tr_find_interference(const tr_audio *window, size_t channel, size_t origin,
                               const tr_audio *prelude, tr_caveats *caveats, tr_error *error);

#endif
