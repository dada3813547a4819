/* Telling the user what went wrong in a measurement, each time with the remedy. */
#ifndef TR_ACOUSTICS_SWEEP_DIAGNOSIS_H
#define TR_ACOUSTICS_SWEEP_DIAGNOSIS_H

#include "acoustics/quality/caveats.h"
#include "acoustics/sweep/take.h"
#include "acoustics/sweep/trim.h"
#include "base/notices.h"

/* Fails with TR_ERR_SIGNAL when every channel is silent. */
tr_status tr_refuse_silence(const tr_audio *microphones, tr_error *error);

/* A sweep file whose level wavers like that of a recording. */
void tr_warn_of_sweep(const tr_audio *sweep, const tr_notices *notices);

/* Each take's faults, and whether it was left out for them. `own_device` allows advice on its
 * flags. */
void tr_warn_of_takes(const tr_takes *takes, const tr_sweep_law *law, bool own_device,
                      const tr_notices *notices);

/* Heavy compression, repeats that cancel, and a noise in the decay. */
void tr_warn_of_caveats(const tr_caveats *caveats, const tr_notices *notices);

/* Microphones that heard nothing, and too little range. `louder` says how to get more. */
void tr_warn_of_extent(const tr_extent *extent, const tr_audio *microphones, const char *louder,
                       const tr_notices *notices);

/* Only `tail_s` was recorded after the sweep, of a room that rings for `ringing_s`. */
bool tr_tail_is_short(double tail_s, double ringing_s, bool meets_noise, const tr_sweep_law *law);
void tr_warn_of_short_tail(double tail_s, double ringing_s, bool meets_noise,
                           const tr_sweep_law *law, const tr_notices *notices);

#endif
