#include "acoustics/iso3382/survey.h"

#include <stdint.h>

static const size_t BROADBAND = SIZE_MAX;

static const tr_band_figures *figures_in(const tr_channel_analysis *channel, size_t band)
{
    return band == BROADBAND ? &channel->broadband : &channel->band[band];
}

void tr_spread_add(tr_spread_sums *sums, const tr_figure *figure)
{
    if (figure->grade != TR_GRADE_MISSING) {
        tr_regression_add(&sums->values, 0.0, figure->value);
        sums->uncertain += figure->grade == TR_GRADE_UNCERTAIN;
    }
}

tr_spread tr_spread_of(const tr_spread_sums *sums)
{
    const double count = sums->values.count;

    return (tr_spread){
        .count = (size_t)count,
        .uncertain = sums->uncertain,
        .mean = count > 0.0 ? sums->values.mean_y : (double)NAN,
        .deviation = count > 1.0 ? sqrt(sums->values.yy / (count - 1.0)) : (double)NAN,
    };
}

static tr_spread spread_of(const tr_analysis *const *analyses, size_t count, size_t band,
                           size_t figure_id)
{
    tr_spread_sums sums = {0};

    for (size_t a = 0; a < count; ++a) {
        for (size_t c = 0; c < analyses[a]->channels; ++c) {
            tr_spread_add(&sums, &figures_in(&analyses[a]->channel[c], band)->figure[figure_id]);
        }
    }
    return tr_spread_of(&sums);
}

static tr_band_survey survey_band(const tr_analysis *const *analyses, size_t count, size_t band)
{
    tr_band_survey survey = {.nominal_hz = figures_in(&analyses[0]->channel[0], band)->nominal_hz};

    for (size_t id = 0; id < TR_FIGURES; ++id) {
        survey.figure[id] = spread_of(analyses, count, band, id);
    }
    return survey;
}

void tr_survey_of(const tr_analysis *const *analyses, size_t count, tr_survey *survey)
{
    *survey = (tr_survey){
        .broadband = survey_band(analyses, count, BROADBAND),
        .bands = tr_band_count(analyses[0]->band_set),
    };
    for (size_t a = 0; a < count; ++a) {
        survey->positions += analyses[a]->channels;
    }
    for (size_t b = 0; b < survey->bands; ++b) {
        survey->band[b] = survey_band(analyses, count, b);
    }
}
