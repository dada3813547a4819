/* Which frequencies and times of a response its takes really measured. */
#ifndef TR_ACOUSTICS_SWEEP_COVERAGE_H
#define TR_ACOUSTICS_SWEEP_COVERAGE_H

#include "acoustics/quality/caveats.h"
#include "acoustics/sweep/windows.h"

/* For the takes that were used, and a response that lasts `length_s` from its onset. */
void tr_note_coverage(const tr_division *division, const tr_sweep_law *law, const tr_takes *takes,
                      double length_s, tr_caveats *caveats);

#endif
