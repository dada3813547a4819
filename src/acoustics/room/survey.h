/* The mean and spread of a room's figures over several positions, and the change between two. */
#ifndef TR_ACOUSTICS_ROOM_SURVEY_H
#define TR_ACOUSTICS_ROOM_SURVEY_H

#include "acoustics/room/summary.h"
#include "acoustics/signal/regression.h"

/* Zero-initialised, it holds no position. A missing figure does not count. */
typedef struct {
    size_t positions;
    tr_room_figures mean;      /* arithmetic; uncertain unless it is good at every position */
    tr_room_figures deviation; /* the sample standard deviation */
    tr_room_figures count;     /* of the positions that have the figure */
    size_t uncertain[TR_MAX_ROOM_FIGURES]; /* how many of those are uncertain */
    tr_regression sums[TR_MAX_ROOM_FIGURES];
} tr_survey;

/* All positions have the same bands. */
void tr_survey_add(tr_survey *survey, const tr_room_figures *position);

/* `after` less `before`, and the just-noticeable difference (JND), or NAN if none is known. */
void tr_change_of(const tr_room_figures *before, const tr_room_figures *after,
                  tr_room_figures *change, tr_room_figures *jnd);

#endif
