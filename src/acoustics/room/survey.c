#include "acoustics/room/survey.h"

static const double STI_JND = 0.03; /* Bradley's (1999) */

static void add_figure(tr_survey *survey, size_t i, const tr_figure *figure)
{
    tr_regression *const sums = &survey->sums[i];
    tr_figure *const mean = &survey->mean.figure[i];
    tr_figure *const deviation = &survey->deviation.figure[i];

    if (figure->grade != TR_GRADE_MISSING) {
        tr_regression_add(sums, 0.0, figure->value);
        survey->uncertain[i] += figure->grade == TR_GRADE_UNCERTAIN;
    }
    survey->count.figure[i] = (tr_figure){.value = sums->count};

    *mean = survey->positions == 1 ? *figure : (tr_figure){.value = sums->mean_y};
    if (sums->count == 0.0) {
        tr_figure_demote(mean, TR_GRADE_MISSING, "missing at every position");
    } else if (survey->uncertain[i] > 0 || sums->count < (double)survey->positions) {
        tr_figure_demote(mean, TR_GRADE_UNCERTAIN, "uncertain or missing at some positions");
    }

    *deviation = *mean;
    if (sums->count > 1.0) {
        deviation->value = sqrt(sums->yy / (sums->count - 1.0));
    } else {
        tr_figure_demote(deviation, TR_GRADE_MISSING, "only one position has it");
    }
}

void tr_survey_add(tr_survey *survey, const tr_room_figures *position)
{
    if (survey->positions++ == 0) {
        survey->mean = survey->deviation = survey->count = *position;
    }
    for (size_t row = 0; row < position->rows; ++row) {
        survey->mean.uses_t20[row] |= position->uses_t20[row];
        survey->deviation.uses_t20[row] = survey->count.uses_t20[row] = survey->mean.uses_t20[row];
    }
    for (size_t i = 0; i < tr_row_start(position->rows); ++i) {
        add_figure(survey, i, &position->figure[i]);
    }
}

static double jnd_of(size_t i, double before)
{
    static const tr_figure_id like[TR_SUMMARY_FIGURES] = {
        [TR_SUMMARY_T_MID] = TR_FIGURE_T30,   [TR_SUMMARY_BASS_RATIO] = TR_FIGURE_RANGE,
        [TR_SUMMARY_EDT_MID] = TR_FIGURE_EDT, [TR_SUMMARY_C50_MID] = TR_FIGURE_C50,
        [TR_SUMMARY_C80_MID] = TR_FIGURE_C80, [TR_SUMMARY_D50_MID] = TR_FIGURE_D50,
        [TR_SUMMARY_TS_MID] = TR_FIGURE_TS};
    const size_t id = i < TR_SUMMARY_FIGURES ? like[i] : (i - TR_SUMMARY_FIGURES) % TR_FIGURES;

    return i == TR_SUMMARY_STI ? STI_JND : tr_noticeable_difference((tr_figure_id)id, before);
}

void tr_change_of(const tr_room_figures *before, const tr_room_figures *after,
                  tr_room_figures *change, tr_room_figures *jnd)
{
    *change = *after;
    for (size_t row = 0; row < after->rows; ++row) {
        change->uses_t20[row] |= before->uses_t20[row];
    }
    *jnd = *change;
    for (size_t i = 0; i < tr_row_start(after->rows); ++i) {
        const tr_figure *const old = &before->figure[i];

        change->figure[i].value -= old->value;
        tr_figure_demote(&change->figure[i], old->grade, "before: %s", old->reason);
        jnd->figure[i] = (tr_figure){.value = jnd_of(i, old->value)};
    }
}
