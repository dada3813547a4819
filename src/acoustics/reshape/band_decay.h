/* Each band's decay envelope, piecewise linear in decibels, extrapolated below the noise floor. */
#ifndef TR_ACOUSTICS_RESHAPE_BAND_DECAY_H
#define TR_ACOUSTICS_RESHAPE_BAND_DECAY_H

#include "acoustics/reshape/band_grid.h"

#include <stdbool.h>

enum {
    TR_BAND_KNOTS = 10,
    TR_HANDOVER_HOPS = 3 /* the cross-fade from the recording to the noise tail */
};

/* Time is in hops, and a level is that of the band's bins in all channels, added up. */
typedef struct {
    size_t knots; /* at least 1; the first is at time 0 */
    double time[TR_BAND_KNOTS];
    double level_db[TR_BAND_KNOTS];
    double fall_db[TR_BAND_KNOTS]; /* per hop, after each knot; over 0 */
    double noise;                  /* the power of the recording's noise */
    size_t handover; /* from this STFT frame on, nothing of the recording is used; at least 2 */
    bool is_cut;     /* the band ends abruptly before the file does */
} tr_band_decay;

/*
 * Fills one model a band. `rt_s`, the broadband decay time, stands in where no band has one.
 * A faint band may decay only a little more slowly than its entry in `expected_s`.
 */
tr_status tr_band_decays_fit(const tr_band_grid *grid, double rt_s, const double *expected_s,
                             tr_band_decay *decays, tr_error *error);

static inline double tr_band_decay_level_db(const tr_band_decay *decay, double time)
{
    size_t k = 0;

    while (k + 1 < decay->knots && decay->time[k + 1] <= time) {
        ++k;
    }

    return decay->level_db[k] - decay->fall_db[k] * (time - decay->time[k]);
}

#endif
