/* Lowering grades for what a band's own decay does not show. */
#ifndef TR_ACOUSTICS_QUALITY_DOUBTS_H
#define TR_ACOUSTICS_QUALITY_DOUBTS_H

#include "acoustics/iso3382/decay.h"
#include "acoustics/quality/caveats.h"
#include "acoustics/quality/content.h"

/* All but the range. */
void tr_doubt_all(tr_band_figures *figures, tr_grade grade, const char *reason);

/* The figures that rest on a part of the decay which a caveat covers. `band` is NULL for broadband.
 */
void tr_doubt_caveats(tr_band_figures *figures, const tr_decay *decay, const tr_band *band,
                      const tr_caveats *caveats);

/* A band that is not whole, or has no sound of its own. */
void tr_doubt_content(tr_band_figures *figures, tr_band_content content);

/* Broadband figures, when a band from 250 Hz to 4 kHz has no sound. */
void tr_doubt_bandwidth(tr_band_figures *figures, const tr_decay_content *content,
                        tr_band_set band_set);

/* The figures that rest on the first `clipped_s` of the decay. */
void tr_doubt_clipped(tr_band_figures *figures, double clipped_s);

/* One decay of noise gives no early figures, and only rough decay times. */
void tr_doubt_interrupted_noise(tr_band_figures *figures);

#endif
