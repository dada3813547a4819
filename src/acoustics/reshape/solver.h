/* Finds the warp rates that give the target T20 and EDT, by two nested secant searches. */
#ifndef TR_ACOUSTICS_RESHAPE_SOLVER_H
#define TR_ACOUSTICS_RESHAPE_SOLVER_H

#include "acoustics/iso3382/schroeder.h"
#include "acoustics/iso3382/times.h"
#include "acoustics/reshape/warp.h"

#include <stdint.h>

/*
 * A response's energy divided by its envelope, in the pieces of a Schroeder curve: the direct
 * sound, the reflections and the random fluctuation. A warp changes the envelope and keeps this.
 */
typedef struct {
    const tr_decay_envelope *envelope;
    double rate_hz;
    size_t pieces;
    uint32_t edge[TR_SCHROEDER_KNOTS]; /* in frames after the onset */
    float detail[TR_SCHROEDER_KNOTS];
} tr_fine_structure;

/* A flat fine structure, whose energy is that of the envelope, from frame `first` up to `end`. */
void tr_fine_structure_flat(tr_fine_structure *fine, const tr_decay_envelope *envelope,
                            double rate_hz, size_t first, size_t end);

/* Records the energy that a piece has under `warp`. */
void tr_fine_structure_set(tr_fine_structure *fine, size_t piece, double energy,
                           const tr_warp *warp);

/* The predicted decay times under `warp`; 0 where no line can be fitted. */
tr_decay_times tr_fine_structure_times(const tr_fine_structure *fine, const tr_warp *warp);

typedef struct {
    tr_decay_times times; /* with an EDT of NAN, the two rates stay as alike as they can */
    double slowest_rate;  /* EDT gives way to keep the late rate between these */
    double fastest_rate;
} tr_goal;

/* Natural logarithms of the predicted times over the target times. */
typedef struct {
    double rt;
    double edt;
} tr_misses;

/* Changes the rates of `warp`, starting from those that it has. RT comes before EDT. */
tr_misses tr_solve_warp_rates(const tr_fine_structure *fine, tr_goal goal, tr_warp *warp);

#endif
