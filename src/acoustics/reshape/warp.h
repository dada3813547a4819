/*
 * A piecewise linear time warp of the decay envelope: at time t, the result has the level that the
 * original has at warp(t). All bands share one warp, which keeps the ratios of their decay times.
 */
#ifndef TR_ACOUSTICS_RESHAPE_WARP_H
#define TR_ACOUSTICS_RESHAPE_WARP_H

#include "acoustics/reshape/band_decay.h"

/* Times are in frames from the onset. A warp rate of 2 decays twice as fast as the original. */
typedef struct {
    double hold; /* up to here the rate is 1, which leaves the early reflections alone */
    double knee; /* not before `hold` */
    double deep; /* not before `knee`; past what T20 measures */
    double early_rate;
    double late_rate;
    double deep_rate;
} tr_warp;

/* The original's time for a time of the result. */
double tr_warp_source_time(const tr_warp *warp, double time);

/*
 * A warp whose bands are each stretched in time after the hold: a stretch of 2 lasts twice as long.
 * Past the span of T20 a band has its tilt alone, so that a correction leaves no band ringing.
 */
typedef struct {
    tr_warp common;
    double octave_stretch[TR_OCTAVE_BANDS];
    double stretch[TR_GRID_BANDS]; /* interpolated between the octaves' */
    double tilt[TR_GRID_BANDS];
} tr_band_warp;

/*
 * Sets the octaves' stretches, and from them those of the STFT's bands. Below the lowest octave
 * nothing is measured, so a band there has its tilt alone, which must be set first.
 */
void tr_band_warp_stretch(tr_band_warp *warp, const tr_band_grid *grid,
                          const double stretch[TR_OCTAVE_BANDS]);

/* The original's time for one band. It leaves the span of T20 `slowness` times as late as all do.
 */
double tr_band_warp_source_time(const tr_band_warp *warp, size_t band, double slowness,
                                double time);

enum {
    TR_ENVELOPE_POINTS = 256
};

/* The models of all bands, added up: the original's smooth decay, as the power of one frame. */
typedef struct {
    double step; /* in frames */
    double level_db[TR_ENVELOPE_POINTS];
} tr_decay_envelope;

void tr_decay_envelope_of(const tr_band_grid *grid, const tr_band_decay *decays,
                          tr_decay_envelope *envelope);
double tr_decay_envelope_level_db(const tr_decay_envelope *envelope, double time);

/* When it has fallen by `fall_db` from its level at `from`. */
double tr_decay_envelope_time(const tr_decay_envelope *envelope, double from, double fall_db);

#endif
