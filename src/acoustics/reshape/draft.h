/* A result in the making: a closed loop of synthesis, measurement and correction of the warp. */
#ifndef TR_ACOUSTICS_RESHAPE_DRAFT_H
#define TR_ACOUSTICS_RESHAPE_DRAFT_H

#include "acoustics/reshape/octave_solver.h"
#include "acoustics/reshape/solver.h"

typedef struct {
    const tr_room_model *model;
    size_t longest; /* in frames after the onset */
    tr_octave_predictor predictor;
    tr_band_warp warp;
    tr_audio *audio;               /* the caller frees it; NULL at first, and after a failure */
    double t20_s[TR_BANK_OUTPUTS]; /* measured on `audio` */
} tr_draft;

/*
 * Sets up the predictor from one lengthened result, which it does not keep. The fine structure
 * hardly depends on the warp, so most requests are then met by their first synthesis.
 */
tr_status tr_draft_calibrate(tr_draft *draft, tr_error *error);

/* Makes the audio that comes nearest to both goals. With no `broadband`, the common warp stays. */
tr_status tr_draft_refine(tr_draft *draft, const tr_goal *broadband, const tr_octave_goal *octaves,
                          tr_error *error);

/* The broadband times of the audio. */
tr_decay_times tr_draft_times(const tr_draft *draft);

#endif
