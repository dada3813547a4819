/* Reading the figures off a decay, and judging whether the recording supports them. */
#ifndef TR_ACOUSTICS_QUALITY_GRADING_H
#define TR_ACOUSTICS_QUALITY_GRADING_H

#include "acoustics/iso3382/decay.h"

/* `band` is NULL for broadband. */
tr_band_figures tr_figures_of(const tr_decay *decay, const tr_energy *energy, const tr_band *band);

/* Lowers a figure's grade. Of several reasons for one grade, the first stands. */
TR_PRINTF(3, 4) void tr_figure_demote(tr_figure *figure, tr_grade grade, const char *format, ...);

/* Every figure is missing, for one reason. */
tr_band_figures tr_figures_missing(unsigned nominal_hz, const char *reason);

/* Whether the decay is lost so early that it may be the direct sound alone. */
bool tr_may_hide_a_tail(const tr_decay *decay, const tr_energy *energy);

#endif
