#include "acoustics/iso3382/figures.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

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

void tr_figure_demote(tr_figure *figure, tr_grade grade, const char *format, ...)
{
    va_list values;

    if (grade <= figure->grade) {
        return;
    }
    figure->grade = grade;
    if (grade == TR_GRADE_MISSING) {
        figure->value = NAN;
    }
    va_start(values, format);
    (void)vsnprintf(figure->reason, sizeof(figure->reason), format, values);
    va_end(values);
}

void tr_doubt(tr_band_figures *figures, unsigned set, tr_grade grade, const char *reason)
{
    for (size_t id = 0; id < TR_FIGURES; ++id) {
        if (set >> id & 1U) {
            tr_figure_demote(&figures->figure[id], grade, "%s", reason);
        }
        if (id < TR_DECAY_TIMES && figures->figure[id].grade == TR_GRADE_MISSING) {
            figures->line[id] = (tr_decay_line){0};
        }
    }
}

void tr_figure_inherit(tr_figure *figure, const tr_figure *source, unsigned nominal_hz)
{
    tr_figure_demote(figure, source->grade, "at %u Hz, %s", nominal_hz, source->reason);
}

tr_band_figures tr_figures_missing(unsigned nominal_hz, const char *reason)
{
    tr_band_figures figures = {.nominal_hz = nominal_hz};

    tr_doubt(&figures, TR_ALL_BUT_RANGE | 1U << TR_FIGURE_RANGE, TR_GRADE_MISSING, reason);
    return figures;
}
