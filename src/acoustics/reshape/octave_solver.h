/*
 * Gives each octave a target T20 by stretching its envelope in time. An octave's energy is
 * predicted as the band envelopes, weighted by its filter, times a measured fine structure. The
 * stretches are found by damped fixed-point iteration on that prediction, or by a compass search
 * where that finds smaller ones.
 */
#ifndef TR_ACOUSTICS_RESHAPE_OCTAVE_SOLVER_H
#define TR_ACOUSTICS_RESHAPE_OCTAVE_SOLVER_H

#include "acoustics/reshape/model.h"
#include "acoustics/signal/octave_bank.h"

enum {
    TR_OCTAVE_PIECES = 112 /* at most */
};

typedef struct {
    const tr_room_model *model;
    float weight[TR_GRID_BANDS][TR_BANK_OUTPUTS]; /* a band's power gain through each filter */
    size_t pieces;
    size_t edge[TR_OCTAVE_PIECES + 1];               /* in frames after the onset */
    float detail[TR_OCTAVE_PIECES][TR_BANK_OUTPUTS]; /* measured energy over the envelope's */
} tr_octave_predictor;

/* With a flat fine structure, for results that last up to `frames` after the onset. */
void tr_octave_predictor_init(tr_octave_predictor *predictor, const tr_room_model *model,
                              size_t frames);

/* Takes the fine structure of up to `frames` after the onset from a result made with `warp`. */
void tr_octave_predictor_measure(tr_octave_predictor *predictor, const tr_audio *result,
                                 const tr_band_warp *warp, size_t frames);

/* The T20 of each output of the bank; NAN where no line can be fitted. */
void tr_octave_predictor_times(const tr_octave_predictor *predictor, const tr_band_warp *warp,
                               double t20_s[TR_BANK_OUTPUTS]);

typedef struct {
    double t20_s[TR_OCTAVE_BANDS];   /* NAN leaves an octave at its nominal stretch */
    double nominal[TR_OCTAVE_BANDS]; /* the stretch that an ideal decay would need */
    bool keeps_broadband; /* the broadband T20 comes first, and the octaves share the error */
    double tolerance;     /* a relative error that is not worth another synthesis */
} tr_octave_goal;

/*
 * Moves the stretches of `warp` towards the goal, by `share` of the step that the prediction asks
 * for. Returns whether that should help an octave that is now outside the tolerance.
 */
bool tr_solve_stretches(const tr_octave_predictor *predictor, const tr_octave_goal *goal,
                        double share, tr_band_warp *warp);

#endif
