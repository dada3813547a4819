#include "acoustics/iso3382/figures.h"

#include <math.h>

const tr_figure *tr_reverberation_time(const tr_band_figures *figures)
{
    const tr_figure *const t20 = &figures->figure[TR_FIGURE_T20];
    const tr_figure *const t30 = &figures->figure[TR_FIGURE_T30];

    return t30->grade <= t20->grade && t30->grade != TR_GRADE_MISSING ? t30 : t20;
}

double tr_noticeable_difference(tr_figure_id id, double value)
{
    static const double steps[TR_FIGURES] = {[TR_FIGURE_C50] = 1.0,
                                             [TR_FIGURE_C80] = 1.0,
                                             [TR_FIGURE_D50] = 0.05,
                                             [TR_FIGURE_TS] = 0.01,
                                             [TR_FIGURE_RANGE] = (double)NAN};

    return (int)id < TR_DECAY_TIMES ? 0.05 * value : steps[id];
}

double tr_wanted_range_db(tr_figure_id id)
{
    return id == TR_FIGURE_T30 ? 45.0 : id == TR_FIGURE_T20 ? 35.0 : 20.0;
}
