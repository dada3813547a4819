/* A voice or a door during a sweep, which the division smears into the decay. */
#ifndef TR_ACOUSTICS_SWEEP_INTERFERENCE_H
#define TR_ACOUSTICS_SWEEP_INTERFERENCE_H

#include "acoustics/decay/caveats.h"
#include "base/audio.h"

/* Notes each octave that it spoils. The direct sound lies near `origin_s` in `window`. */
tr_status tr_find_interference(const tr_audio *window, size_t channel, double origin_s,
                               tr_caveats *caveats, tr_error *error);

#endif
