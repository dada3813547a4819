/*
 * A reshaped response is, at each moment, at the level that the original has at some other moment.
 * One such map of time serves every band, which keeps the ratios of their decay times.
 */
#ifndef TR_ACOUSTICS_DECAY_RESHAPER_WARP_H
#define TR_ACOUSTICS_DECAY_RESHAPER_WARP_H

#include "acoustics/decay/reshaper/band_decay.h"

/* Times are in frames from the onset. A pace of 2 decays twice as fast as the original. */
typedef struct {
    double hold; /* up to here the pace is 1, which leaves the early reflections alone */
    double knee; /* not before `hold` */
    double deep; /* not before `knee`; past what T20 measures */
    double early_pace;
    double late_pace;
    double deep_pace;
} tr_warp;

/* The original's time for a time of the result, and the other way round. */
double tr_warp_source_time(const tr_warp *warp, double time);
double tr_warp_result_time(const tr_warp *warp, double source_time);

enum {
    TR_CONTOUR_POINTS = 256
};

/* The models of all bands, added up: the original's smooth decay, as the power of one frame. */
typedef struct {
    double step; /* in frames */
    double level_db[TR_CONTOUR_POINTS];
} tr_contour;

void tr_contour_of(const tr_slices *slices, const tr_band_decay *decays, tr_contour *contour);
double tr_contour_level_db(const tr_contour *contour, double time);

/* When it has fallen by `fall_db` from its level at `from`. */
double tr_contour_time(const tr_contour *contour, double from, double fall_db);

#endif
