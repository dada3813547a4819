/* Finding the warp that gives a response the T20 and EDT that were asked for. */
#ifndef TR_ACOUSTICS_DECAY_RESHAPER_SOLVER_H
#define TR_ACOUSTICS_DECAY_RESHAPER_SOLVER_H

#include "acoustics/decay/reshape.h"
#include "acoustics/decay/reshaper/warp.h"
#include "acoustics/decay/schroeder.h"

/*
 * What a warp leaves alone: the direct sound, the reflections and the accidents of a response, as
 * its energy over that of its contour, in the pieces of a Schroeder curve.
 */
typedef struct {
    const tr_contour *contour;
    double rate_hz;
    size_t pieces;
    size_t edge[TR_SCHROEDER_KNOTS]; /* in frames after the onset */
    double detail[TR_SCHROEDER_KNOTS];
} tr_texture;

/* A texture that is the contour and nothing else, from frame `first` up to `end`. */
void tr_texture_plain(tr_texture *texture, const tr_contour *contour, double rate_hz, size_t first,
                      size_t end);

/* Records the energy that a piece has under `warp`. */
void tr_texture_set(tr_texture *texture, size_t piece, double energy, const tr_warp *warp);

/* The times of the texture under `warp`; 0 where no line can be fitted. */
tr_decay_times tr_texture_times(const tr_texture *texture, const tr_warp *warp);

typedef struct {
    tr_decay_times times; /* with an EDT of NAN, the two paces stay as alike as they can */
    double slowest_pace;  /* EDT gives way to keep the late pace between these */
    double fastest_pace;
} tr_goal;

/* Logarithms of the times that are foreseen over those that are wanted. */
typedef struct {
    double rt;
    double edt;
} tr_misses;

/* Changes the paces of `warp`, starting from those that it has. RT comes before EDT. */
tr_misses tr_solve_paces(const tr_texture *texture, tr_goal goal, tr_warp *warp);

#endif
