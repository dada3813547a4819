/* Finding each place where a sweep sounds in a recording. */
#ifndef TR_ACOUSTICS_SWEEP_SEARCH_H
#define TR_ACOUSTICS_SWEEP_SEARCH_H

#include "acoustics/sweep/excitation.h"

enum {
    TR_MAX_ARRIVALS = 64
};

typedef struct {
    size_t count; /* 0 when the recording does not hold the sweep */

    /*
     * When the excitation's first frame arrives by the strongest path, to about 5 ms, in rising
     * order. It is negative if the recording began later.
     */
    double time_s[TR_MAX_ARRIVALS];
    size_t clearest; /* the channel in which the sweep stands out most */
} tr_arrivals;

tr_status tr_find_arrivals(const tr_excitation *excitation, const tr_audio *recording,
                           tr_arrivals *arrivals, tr_error *error);

#endif
