#include "app/session/measuring.h"

#include "app/control/clients.h"
#include "app/control/json.h"
#include "measure/options.h"
#include "report/figure_text.h"

tr_measure_settings tr_measuring_settings(const tr_measuring *measuring)
{
    tr_measure_settings settings = measuring->settings;

    settings.guided = true;
    settings.demo |= !measuring->has_input;
    return settings;
}

bool tr_measuring_is_under_way(const tr_measuring *measuring)
{
    const tr_measure_phase phase = measuring->now.phase;

    return phase != TR_PHASE_IDLE && phase != TR_PHASE_READY && !tr_phase_is_final(phase);
}

void tr_measuring_stop(tr_measuring *measuring)
{
    if (tr_measuring_is_under_way(measuring)) {
        tr_measurement_stop(measuring->measurement);
    }
}

static json_t *options_of(const tr_measure_settings *settings)
{
    json_t *const options = json_array();
    char text[TR_QUANTITY_SIZE];

    for (tr_option i = 0; (int)i < tr_option_count(settings); ++i) {
        json_array_append_new(
            options, TR_JSON_OBJECT({"label", tr_json_text(tr_options[i].label)},
                                    {"summary", tr_json_text(tr_options[i].summary)},
                                    {"text", tr_json_text(tr_option_text(settings, i, text))}));
    }
    return options;
}

/* Each figure's text and grade, and why the doubtful ones are so. */
static json_t *band_of(const tr_band_figures *band)
{
    json_t *const figures = json_array();
    char text[TR_FIGURE_TEXT_SIZE];
    char remark[TR_REMARK_SIZE];

    for (tr_figure_id id = 0; id <= TR_FIGURE_RANGE; ++id) {
        json_array_append_new(
            figures,
            TR_JSON_OBJECT({"text", tr_json_text(tr_figure_text(id, band->figure[id].value, text))},
                           {"grade", tr_json_count(band->figure[id].grade)},
                           {"remark", tr_json_text(tr_figure_remark(band, id, remark))}));
    }
    return TR_JSON_OBJECT({"hz", tr_json_count(band->nominal_hz)}, {"figures", figures});
}

json_t *tr_measuring_describe(const tr_measuring *measuring, float peaks[TR_HOST_MAX_CHANNELS])
{
    const tr_measure_snapshot *const now = &measuring->now;
    const tr_channel_analysis *const channel = now->analysis ? now->analysis->channel : NULL;
    const tr_measure_settings settings = tr_measuring_settings(measuring);

    if (measuring->client == TR_NO_CLIENT) {
        return json_null();
    }

    json_t *const inputs = json_array();
    json_t *const remarks = json_array();
    json_t *const bands = json_array();

    for (size_t i = 0; i < now->inputs; ++i) {
        json_array_append_new(inputs, tr_json_number((double)peaks[i]));
        peaks[i] = 0.0F;
    }
    for (size_t i = 0; i < now->remark_count; ++i) {
        json_array_append_new(remarks,
                              TR_JSON_OBJECT({"text", tr_json_text(now->remarks[i].text)},
                                             {"warning", json_boolean(now->remarks[i].warning)}));
    }
    for (size_t i = 0; channel && i <= channel->bands; ++i) {
        json_array_append_new(bands, band_of(i == 0 ? &channel->broadband : &channel->band[i - 1]));
    }
    return TR_JSON_OBJECT(
        {"phase", tr_json_count(now->phase)}, {"activity", tr_json_text(now->activity)},
        {"advice", tr_json_text(now->advice)}, {"progress", tr_json_number(now->progress)},
        {"remaining_s", tr_json_number(now->remaining_s)}, {"verdict", tr_json_count(now->verdict)},
        {"noise_db", tr_json_number(now->noise_db)},
        {"check_peak_db", tr_json_number(now->check_peak_db)},
        {"expected_range_db", tr_json_number(now->expected_range_db)},
        {"failure", tr_json_text(now->failure ? now->failure->message : NULL)},
        {"response", tr_json_text(now->path)}, {"recording", tr_json_text(now->recording_path)},
        {"sweep", tr_json_text(now->sweep_path)},
        {"channels", tr_json_count(channel ? now->analysis->channels : 0)},
        {"sweeps", json_boolean(settings.method == TR_METHOD_SWEEP)},
        {"has_input", json_boolean(measuring->has_input)}, {"options", options_of(&settings)},
        {"peaks", inputs}, {"remarks", remarks}, {"bands", bands});
}
