#include "acoustics/iso3382/figures.h"

const tr_figure *tr_reverberation_time(const tr_band_figures *figures)
{
    const tr_figure *const t20 = &figures->figure[TR_FIGURE_T20];
    const tr_figure *const t30 = &figures->figure[TR_FIGURE_T30];

    return t30->grade <= t20->grade && t30->grade != TR_GRADE_MISSING ? t30 : t20;
}
