#include "report/plot/plot.h"

#include "base/maths.h"
#include "files/text/path.h"

#include <stdlib.h>

static const double LOWEST_HZ = 20.0;
static const double HIGHEST_HZ = 20000.0;

/* Okabe and Ito's palette for colour-blind readers, with a violet in place of its pale yellow. */
const uint32_t tr_trace_colours[TR_MAX_TRACES] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                                  0xe69f00, 0x56b4e9, 0x6a4c9c, 0x444444};

/* Channels together show the echoes of the one that has most. */
static tr_status add_trace(tr_plot_page *page, const tr_report *report, size_t channel,
                           tr_formatted name, tr_error *error)
{
    const bool together = channel == TR_ALL_CHANNELS;
    tr_plot_trace *const trace = &page->trace[page->traces];

    trace->name = name;
    trace->colour = tr_trace_colours[page->traces];
    trace->audio = report->audio;
    trace->channel = channel;
    trace->figures = report->analysis->channel[together ? 0 : channel];
    trace->echoes = &report->channel[together ? 0 : channel].echoes;
    for (size_t c = 1; together && c < report->analysis->channels; ++c) {
        if (report->channel[c].echoes.count > trace->echoes->count) {
            trace->echoes = &report->channel[c].echoes;
        }
    }
    TR_TRY(tr_decay_curve_new(trace->audio, channel, &trace->curve, error));
    ++page->traces;
    if (together && report->analysis->channels > 1) {
        TR_TRY(tr_analyze_together(trace->audio, &trace->figures, error));
    }
    TR_TRY(tr_spectrum_measure(trace->audio, channel, trace->curve, &trace->spectrum, error));
    trace->spectrum.top_hz = fmin(trace->spectrum.top_hz, HIGHEST_HZ);
    page->frequency.high = fmax(page->frequency.high, trace->spectrum.top_hz);
    return TR_OK;
}

static tr_status add_channels(tr_plot_page *page, const tr_report *report, tr_error *error)
{
    const tr_audio *const audio = report->audio;

    for (size_t c = 0; c < audio->channels && page->traces < TR_MAX_TRACES; ++c) {
        const tr_status status =
            add_trace(page, report, c, tr_format("Channel %zu", report->channel[c].number), error);

        if (status != TR_OK && status != TR_ERR_SIGNAL) {
            return status;
        }
    }
    page->kind = TR_TRACES_CHANNELS;
    tr_append(page->subtitle, PATH_MAX, "%s, %g kHz, %.3g s", tr_path_name(report->name),
              audio->rate_hz / 1e3, tr_audio_seconds(audio));
    if (page->traces < audio->channels) {
        tr_append(page->subtitle, PATH_MAX, "; %s channels are not drawn",
                  page->traces == TR_MAX_TRACES ? "further" : "silent");
    }
    return TR_OK;
}

/* The first `most` files of a state. */
static tr_status add_files(tr_plot_page *page, const tr_room_state *state, size_t most,
                           tr_error *error)
{
    for (size_t i = 0; i < tr_min_size(state->files, most); ++i) {
        const char *const file = tr_short_name(state, state->reports[i]);
        const tr_formatted name = page->kind == TR_TRACES_PAIR
                                      ? tr_format("%s: %s", state->name, file)
                                      : tr_format("%s", file);

        TR_TRY(add_trace(page, state->reports[i], TR_ALL_CHANNELS, name, error));
    }
    return TR_OK;
}

static tr_status add_traces(tr_plot_page *page, const tr_study *study, tr_error *error)
{
    const size_t files = study->before.files + study->now.files;
    const size_t most = study->before.files > 0 ? 1 : TR_MAX_TRACES;

    if (files == 1) {
        return add_channels(page, study->now.reports[0], error);
    }
    page->kind = study->before.files > 0 ? TR_TRACES_PAIR : TR_TRACES_FILES;
    TR_TRY(add_files(page, &study->before, most, error));
    TR_TRY(add_files(page, &study->now, most, error));
    if (page->traces < files) {
        tr_append(page->subtitle, PATH_MAX, "%zu of %zu files; ", page->traces, files);
    }
    tr_append(page->subtitle, PATH_MAX, "each file with its channels together");
    return TR_OK;
}

tr_status tr_plot_study(const char *path, bool force, const tr_study *study, tr_error *error)
{
    const char *const untitled =
        study->now.files > 1 ? "Survey" : tr_path_name(study->now.reports[0]->name);
    tr_plot_page *const page = calloc(1, sizeof(tr_plot_page));

    if (!page) {
        return tr_fail_memory(error);
    }
    page->study = study;
    page->frequency = (tr_axis){TR_AXIS_HERTZ, LOWEST_HZ, 0.0, "Frequency"};

    tr_status status = add_traces(page, study, error);

    if (status == TR_OK) {
        page->time = tr_time_axis(page);
        status =
            tr_canvas_write(path, force, study->title && *study->title ? study->title : untitled,
                            tr_draw_document, page, error);
    }
    for (size_t i = 0; i < page->traces; ++i) {
        tr_decay_curve_free(page->trace[i].curve);
    }
    free(page);
    return status;
}

tr_status tr_plot_reshaping(const char *path, bool force, const char *name,
                            const tr_audio *original, const tr_audio *reshaped, tr_error *error)
{
    const tr_audio *const audio[] = {original, reshaped};
    tr_analysis *analyses[] = {NULL, NULL};
    tr_report *reports[] = {NULL, NULL};
    const tr_report *listed[] = {NULL, NULL};
    tr_study *const study = calloc(1, sizeof(tr_study));
    tr_status status = study ? TR_OK : tr_fail_memory(error);

    for (size_t i = 0; i < TR_COUNT(audio) && status == TR_OK; ++i) {
        tr_room_state *const state = i ? &study->now : &study->before;

        state->name = i ? "Reshaped" : "Original";
        state->reports = &listed[i];
        status = tr_analyze(audio[i], TR_BANDS_OCTAVE, &analyses[i], error);
        if (status == TR_OK) {
            status = tr_report_new(name, audio[i], analyses[i], &(tr_report_options){0},
                                   &reports[i], error);
        }
        if (status == TR_OK) {
            reports[i]->audio = audio[i];
            tr_study_add(study, state, reports[i]);
        }
    }
    if (status == TR_OK) {
        status = tr_plot_study(path, force, study, error);
    }
    for (size_t i = 0; i < TR_COUNT(audio); ++i) {
        tr_report_free(reports[i]);
        tr_analysis_free(analyses[i]);
    }
    free(study);
    return status;
}
