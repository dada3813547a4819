/*
 * A piecewise linear time warp of the decay: at time t, a band of the result has the level that the
 * original has at warp(t). All bands share the rates, which keeps the ratios of their decay times.
 */
#ifndef TR_ACOUSTICS_RESHAPE_WARP_H
#define TR_ACOUSTICS_RESHAPE_WARP_H

#include "acoustics/reshape/band_grid.h"

#include <math.h>

/* Times are in frames from the onset. A rate of 2 decays twice as fast as the original. */
typedef struct {
    double hold; /* up to here the rate is 1, which leaves the early reflections alone */
    double knee; /* not before `hold` */
    double deep; /* not before `knee`; past what T20 measures */
    double early_rate;
    double late_rate;
    double deep_rate;

    /*
     * After the hold each band's time runs this many times as fast. Past `deep` it has the speed of
     * its tilt alone, so that a correction leaves no band ringing.
     */
    double speed[TR_GRID_BANDS];
    double deep_speed[TR_GRID_BANDS];
} tr_warp;

/* It changes nothing. */
#define TR_NO_WARP ((tr_warp){.hold = HUGE_VAL})

/* The original's time for a band that leaves the span of T20 `slowness` times as late as most. */
static inline double tr_warp_source_time(const tr_warp *warp, size_t band, double slowness,
                                         double time)
{
    if (time <= warp->hold) {
        return time;
    }

    const double after = (time - warp->hold) * warp->speed[band];
    const double knee = warp->knee - warp->hold;
    const double deep = warp->deep * slowness - warp->hold;
    const double early = after < knee ? after : knee;
    const double late = after < deep ? after : deep;

    return warp->hold + warp->early_rate * early + warp->late_rate * (late - early) +
           warp->deep_rate * (after - late) * (warp->deep_speed[band] / warp->speed[band]);
}

#endif
