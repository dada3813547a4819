/* Reading the figures off a decay, and judging whether the recording supports them. */
#ifndef TR_ACOUSTICS_QUALITY_GRADING_H
#define TR_ACOUSTICS_QUALITY_GRADING_H

#include "acoustics/iso3382/decay.h"
#include "acoustics/quality/caveats.h"

/* `band` is NULL for broadband. */
tr_band_figures tr_figures_of(const tr_decay *decay, const tr_energy *energy, const tr_band *band);

/* Lowers the figures that rest on a part of the decay which a caveat covers. */
void tr_doubt_caveats(tr_band_figures *figures, const tr_decay *decay, const tr_band *band,
                      const tr_caveats *caveats);

/* Whether the decay is lost so early that it may be the direct sound alone. */
bool tr_may_hide_a_tail(const tr_decay *decay, const tr_energy *energy);

#endif
