/* A result in the making: a closed loop of solving, synthesis and measurement. */
#ifndef TR_ACOUSTICS_RESHAPE_DRAFT_H
#define TR_ACOUSTICS_RESHAPE_DRAFT_H

#include "acoustics/reshape/solver.h"

typedef struct {
    tr_band_detail detail;
    tr_solution solution;
    tr_audio *audio;          /* the caller frees it, after a failure too; NULL at first */
    tr_predicted_times times; /* measured on `audio` */
} tr_draft;

/*
 * A draft whose detail is that of one lengthened result, which it does not keep. The detail hardly
 * depends on the warp, so most requests are then met by their first synthesis.
 */
tr_status tr_draft_calibrate(tr_draft *draft, const tr_room_model *model, tr_error *error);

/* Replaces the audio by that which comes nearest to the goal. */
tr_status tr_draft_refine(tr_draft *draft, const tr_goal *goal, tr_error *error);

#endif
