/* Whether the recorder's gain stayed the same through a take. */
#ifndef TR_ACOUSTICS_SWEEP_STEADINESS_H
#define TR_ACOUSTICS_SWEEP_STEADINESS_H

#include "acoustics/sweep/take.h"

/*
 * Sets the take's `is_steady` and its fault of gain. `heard` starts at the frame of the recording
 * that the first frame of its window stands for.
 */
tr_status tr_check_gain(const tr_excitation *excitation, tr_passage heard, tr_take *take,
                        tr_error *error);

#endif
