/*
 * Air that warms between repeats carries sound faster, by 0.17% for each kelvin, so their tails
 * drift out of phase and cancel in the average.
 */
#ifndef TR_ACOUSTICS_SWEEP_AIR_H
#define TR_ACOUSTICS_SWEEP_AIR_H

#include "acoustics/quality/caveats.h"
#include "acoustics/signal/octave_levels.h"
#include "base/audio.h"

/*
 * Stretches all of `window` in time until its `channel` keeps pace with that of `reference`. Both
 * have their direct sound near frame `origin`. A constant delay may be left.
 */
tr_status tr_match_pace(const tr_audio *reference, tr_audio *window, size_t channel, size_t origin,
                        tr_error *error);

/* Notes from when on the average of `count` takes has lost energy against them, in each octave. */
void tr_note_cancellation(const tr_octave_levels *takes, size_t count,
                          const tr_octave_levels *average, double origin_s, tr_caveats *caveats);

#endif
