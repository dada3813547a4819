#include "report/report.h"

#include "acoustics/room/sti.h"
#include "acoustics/room/summary.h"

#include <stdlib.h>

static tr_status allocate_details(tr_details details, tr_channel_report *channel, tr_error *error)
{
    const bool *const has = details.has;

    channel->decays = has[TR_DETAIL_DECAYS] ? calloc(1, sizeof(tr_band_curves)) : NULL;
    channel->modes = has[TR_DETAIL_MODES] ? calloc(1, sizeof(tr_room_modes)) : NULL;
    channel->early = has[TR_DETAIL_REFLECTIONS] ? calloc(1, sizeof(tr_early_sound)) : NULL;
    if ((has[TR_DETAIL_DECAYS] && !channel->decays) || (has[TR_DETAIL_MODES] && !channel->modes) ||
        (has[TR_DETAIL_REFLECTIONS] && !channel->early)) {
        return tr_fail_memory(error);
    }
    return TR_OK;
}

static tr_status measure_excerpt(tr_excerpt *excerpt, const tr_channel_analysis *figures,
                                 tr_band_set band_set, tr_channel_report *channel, tr_error *error)
{
    if (channel->decays) {
        tr_band_curves_of(excerpt, figures, band_set, channel->decays);
    }
    if (channel->modes) {
        TR_TRY(tr_find_modes(excerpt, figures, channel->modes, error));
    }
    return channel->early ? tr_early_sound_of(excerpt, figures, channel->early, error) : TR_OK;
}

static tr_status add_channel(tr_report *report, const tr_audio *audio, size_t index,
                             tr_error *error)
{
    const tr_channel_analysis *const figures = &report->analysis->channel[index];
    const tr_figure *const range = &figures->broadband.figure[TR_FIGURE_RANGE];
    tr_channel_report *const channel = &report->channel[index];
    tr_excerpt excerpt;

    TR_TRY(allocate_details(report->details, channel, error));
    if (range->grade == TR_GRADE_MISSING) {
        for (size_t id = 0; id < TR_SUMMARY_FIGURES; ++id) {
            channel->summary[id] = *range;
        }
        return TR_OK;
    }
    channel->summary[TR_SUMMARY_T_MID] = tr_mid_reverberation_time(figures);
    channel->summary[TR_SUMMARY_BASS_RATIO] = tr_bass_ratio(figures);
    channel->summary[TR_SUMMARY_STI] = tr_sti_of(figures);
    if (!channel->decays && !channel->modes && !channel->early) {
        return TR_OK;
    }

    const tr_audio stretch = tr_source_view(&figures->source, audio, index);

    TR_TRY(tr_excerpt_open(&excerpt, &stretch, 0, error));

    const tr_status status =
        measure_excerpt(&excerpt, figures, report->analysis->band_set, channel, error);

    tr_excerpt_close(&excerpt);
    return status;
}

tr_status tr_report_new(const char *name, const tr_audio *audio, const tr_analysis *analysis,
                        tr_details details, tr_report **report, tr_error *error)
{
    tr_report *const made =
        calloc(1, sizeof(tr_report) + analysis->channels * sizeof(tr_channel_report));
    tr_status status = TR_OK;

    *report = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    made->name = name;
    made->analysis = analysis;
    made->details = details;
    for (size_t c = 0; c < analysis->channels && status == TR_OK; ++c) {
        status = add_channel(made, audio, c, error);
    }
    if (status == TR_OK && tr_report_has_iacc(made)) {
        status = tr_iacc_of(audio, analysis, made->iacc, error);
    }
    if (status != TR_OK) {
        tr_report_free(made);
        return status;
    }
    *report = made;
    return TR_OK;
}

void tr_report_free(tr_report *report)
{
    for (size_t c = 0; report && c < report->analysis->channels; ++c) {
        free(report->channel[c].decays);
        free(report->channel[c].modes);
        free(report->channel[c].early);
    }
    free(report);
}

void tr_survey_report_of(const tr_report *const *reports, const tr_analysis *const *analyses,
                         size_t count, tr_survey_report *survey)
{
    survey->files = count;
    tr_survey_of(analyses, count, &survey->bands);
    for (size_t id = 0; id < TR_SUMMARY_FIGURES; ++id) {
        tr_spread_sums sums = {0};

        for (size_t i = 0; i < count; ++i) {
            for (size_t c = 0; c < analyses[i]->channels; ++c) {
                tr_spread_add(&sums, &reports[i]->channel[c].summary[id]);
            }
        }
        survey->summary[id] = tr_spread_of(&sums);
    }
}
