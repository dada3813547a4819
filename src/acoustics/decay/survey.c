#include "acoustics/decay/survey.h"

#include "acoustics/decay/regression.h"

#include <stdint.h>

static const size_t BROADBAND = SIZE_MAX;

static const tr_band_figures *figures_in(const tr_channel_analysis *channel, size_t band)
{
    return band == BROADBAND ? &channel->broadband : &channel->band[band];
}

static tr_spread spread_of(const tr_analysis *const *analyses, size_t count, size_t band,
                           size_t figure_id)
{
    tr_regression sums = {0};
    tr_spread spread = {.mean = NAN, .deviation = NAN};

    for (size_t a = 0; a < count; ++a) {
        for (size_t c = 0; c < analyses[a]->channels; ++c) {
            const tr_figure *const figure =
                &figures_in(&analyses[a]->channel[c], band)->figure[figure_id];

            if (figure->grade != TR_GRADE_MISSING) {
                tr_regression_add(&sums, 0.0, figure->value);
                spread.count += 1;
                spread.uncertain += figure->grade == TR_GRADE_UNCERTAIN;
            }
        }
    }
    if (spread.count > 0) {
        spread.mean = sums.mean_y;
    }
    if (spread.count > 1) {
        spread.deviation = sqrt(sums.yy / (sums.count - 1.0));
    }
    return spread;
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
