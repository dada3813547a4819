/* The curves by which background noise is rated, as levels in the octaves of STI. */
#ifndef TR_ACOUSTICS_ROOM_NOISE_CURVES_H
#define TR_ACOUSTICS_ROOM_NOISE_CURVES_H

#include "acoustics/room/sti.h"

enum {
    TR_LOWEST_NOISE_RATING = 15,
    TR_HIGHEST_NOISE_RATING = 70
};

/* Beranek's noise criterion (NC), interpolated between its steps of 5. */
void tr_nc_curve(double rating, double levels_db[TR_STI_OCTAVES]);

/* The noise rating (NR) of Kosten and van Os. */
void tr_nr_curve(double rating, double levels_db[TR_STI_OCTAVES]);

#endif
