/* From the times that are asked for to a warp that should give them, before any sample is made. */
#ifndef TR_ACOUSTICS_RESHAPE_PLAN_H
#define TR_ACOUSTICS_RESHAPE_PLAN_H

#include "acoustics/reshape/range.h"
#include "acoustics/reshape/solver.h"

/* Relative errors beyond which a result is reported as missed. */
#define TR_RT_TOLERANCE 0.02
#define TR_EDT_TOLERANCE 0.03
#define TR_OCTAVE_TOLERANCE 0.2 /* of the ratio that RT alone gives every octave */
#define TR_TILT_TOLERANCE 0.15

/* Under RT alone, the octaves may give way to an error of EDT that is larger than this. */
#define TR_KEPT_EDT_TOLERANCE 0.1

typedef struct {
    tr_reshape_range range;
    tr_fine_structure fine;
    double gap_s; /* of near silence after the first reflections, as a pre-delay leaves */
} tr_planner;

/* `envelope` must outlive the planner. */
void tr_planner_learn(tr_planner *planner, const tr_reshape_analysis *analysis,
                      const tr_reshape_range *range, const tr_decay_envelope *envelope);

typedef struct {
    tr_goal goal;
    tr_warp warp;
} tr_plan;

tr_plan tr_plan_for(const tr_planner *planner, tr_decay_times asked);

/* A warp that changes nothing, but has the hold that spares the early reflections. */
tr_warp tr_plan_unchanged(const tr_planner *planner);

#endif
