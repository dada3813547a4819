/* Finds the warp that gives the decay times of a goal, as one damped least-squares problem. */
#ifndef TR_ACOUSTICS_RESHAPE_SOLVER_H
#define TR_ACOUSTICS_RESHAPE_SOLVER_H

#include "acoustics/reshape/prediction.h"

/* Relative errors beyond which a result is reported as missed. */
#define TR_RT_TOLERANCE 0.02
#define TR_EDT_TOLERANCE 0.03
#define TR_OCTAVE_TOLERANCE 0.2 /* of the ratio that RT alone gives every octave */
#define TR_TILT_TOLERANCE 0.15

typedef struct {
    tr_decay_times times;
    bool is_edt_asked; /* or else it only keeps its ratio to RT, and gives way sooner */
    bool is_tilted;    /* the broadband part of the warp stays, and its times with the bands */
    double tilt[TR_OCTAVE_BANDS];
    double t20_s[TR_OCTAVE_BANDS]; /* NAN leaves an octave as its tilt makes it */
} tr_goal;

#define TR_EVEN_TILT                           \
    {                                          \
        1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0 \
    }

/* The unknowns are logarithms of factors on the warp that an ideal decay would need. */
enum {
    TR_UNKNOWN_RATE, /* the late rate */
    TR_UNKNOWN_BEND, /* the early rate over the late one */
    TR_UNKNOWN_KNEE,
    TR_UNKNOWN_STRETCHES, /* one for each octave */
    TR_UNKNOWNS = TR_UNKNOWN_STRETCHES + TR_OCTAVE_BANDS
};

typedef struct {
    double x[TR_UNKNOWNS];
    bool has_short_hold;
} tr_solution;

tr_warp tr_warp_for(const tr_room_model *model, const tr_goal *goal, const tr_solution *solution);

/* How bad a solution is that has these times: the norm of its residuals. */
double tr_solution_cost(const tr_room_model *model, const tr_goal *goal,
                        const tr_solution *solution, const tr_predicted_times *times);

/* A first solution, which heeds only the broadband times. */
tr_solution tr_solve_start(const tr_band_detail *detail, const tr_goal *goal);

/* Improves a solution for the next synthesis, and returns its predicted cost. */
double tr_solve_bands(const tr_band_detail *detail, const tr_goal *goal, tr_solution *solution);

/* Improves its broadband part on the samples. */
void tr_solve_broadband(const tr_broadband_detail *detail, const tr_goal *goal,
                        tr_solution *solution);

#endif
