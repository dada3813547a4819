/* Whether the recorder's gain stayed the same through a take. */
#ifndef TR_ACOUSTICS_SWEEP_STEADINESS_H
#define TR_ACOUSTICS_SWEEP_STEADINESS_H

#include "acoustics/sweep/delay.h"
#include "acoustics/sweep/excitation.h"

/*
 * `window` is the deconvolved take, and `heard` starts at the frame of the recording that its
 * first frame stands for. `tail_s` was recorded after the sweep. Gives by how many dB the gain
 * moved, or 0 where it did not or nothing shows it.
 */
tr_status tr_find_gain_change(const tr_excitation *excitation, tr_passage window, tr_passage heard,
                              double tail_s, double *change_db, tr_error *error);

#endif
