#include "report/report.h"

#include <stdlib.h>

static tr_status measure_excerpt(tr_excerpt *excerpt, const tr_channel_analysis *figures,
                                 tr_band_set band_set, tr_channel_report *channel, tr_error *error)
{
    if (figures->source.kind == TR_SOURCE_IMPULSE) {
        tr_find_echoes(excerpt, &channel->echoes);
    }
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
    const tr_report_options *const options = &report->options;
    const tr_channel_analysis *const figures = &report->analysis->channel[index];
    tr_channel_report *const channel = &report->channel[index];
    tr_excerpt excerpt;

    channel->number = 1 + (options->channels ? options->channel[index] : index);
    tr_room_figures_of(figures, &options->levels, &channel->figures);
    if ((options->wants[TR_DETAIL_DECAYS] &&
         !(channel->decays = calloc(1, sizeof *channel->decays))) ||
        (options->wants[TR_DETAIL_MODES] &&
         !(channel->modes = calloc(1, sizeof *channel->modes))) ||
        (options->wants[TR_DETAIL_REFLECTIONS] &&
         !(channel->early = calloc(1, sizeof *channel->early)))) {
        return tr_fail_memory(error);
    }
    if (!tr_report_has_sound(report, index)) {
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
                        const tr_report_options *options, tr_report **report, tr_error *error)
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
    made->options = *options;
    for (size_t c = 0; c < analysis->channels && status == TR_OK; ++c) {
        status = add_channel(made, audio, c, error);
    }
    if (status == TR_OK && tr_report_has_iacc(made)) {
        status = tr_iacc_of(audio, analysis, &made->iacc, error);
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
