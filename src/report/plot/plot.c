#include "report/plot/plot.h"

#include "acoustics/quality/grading.h"
#include "base/maths.h"
#include "report/listing.h"
#include "report/plot/detail_pages.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    COLUMNS = 2,
    ROWS = 3,
    MAX_DETAILED = 4, /* channels that get further pages; a PNG can be only so tall */
    MAX_PAGES = 1 + MAX_DETAILED * TR_DETAILS,
};

/* In points. */
static const double PAGE_WIDTH = 740.0;
static const double PANEL_HEIGHT = 236.0;
static const double MARGIN = 16.0;
static const double GUTTER = 10.0;
static const double TITLE_HEIGHT = 40.0;
static const double DECAY_ROW_HEIGHT = 160.0;
static const double MODES_HEIGHT = 560.0;
static const double CHART_HEIGHT = 320.0;

static const double LOWEST_HZ = 20.0;
static const double HIGHEST_HZ = 20000.0;

/* Okabe and Ito's palette for colour-blind readers, with a violet in place of its pale yellow. */
static const uint32_t COLOURS[TR_MAX_TRACES] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                                0xe69f00, 0x56b4e9, 0x6a4c9c, 0x444444};

tr_status tr_plot_check(const char *path, bool force, tr_error *error)
{
    return tr_canvas_check(path, force, error);
}

static tr_box cell_at(const tr_plot_page *page, size_t row, size_t column)
{
    const double width = (PAGE_WIDTH - 2.0 * MARGIN - GUTTER) / COLUMNS;

    return (tr_box){MARGIN + (double)column * (width + GUTTER),
                    MARGIN + tr_heading_height(page) + (double)row * PANEL_HEIGHT, width,
                    PANEL_HEIGHT};
}

static tr_status draw_page(cairo_t *cr, const void *subject, tr_error *error)
{
    const tr_plot_page *const page = subject;

    tr_draw_heading(
        cr, (tr_box){MARGIN, MARGIN, PAGE_WIDTH - 2.0 * MARGIN, tr_heading_height(page)}, page);
    tr_draw_waveform(cr, cell_at(page, 0, 0), page);
    tr_draw_decay(cr, cell_at(page, 1, 0), page);
    tr_draw_magnitude(cr, cell_at(page, 0, 1), page);
    tr_draw_group_delay(cr, cell_at(page, 1, 1), page);
    tr_draw_band_times(cr, cell_at(page, 2, 1), page);
    return tr_draw_spectrogram(cr, cell_at(page, 2, 0), page, error);
}

static double content_height(const tr_detail_page *page)
{
    if (page->id == TR_DETAIL_DECAYS) {
        return DECAY_ROW_HEIGHT * (double)tr_band_decay_rows(page->report->analysis);
    }
    return page->id == TR_DETAIL_MODES ? MODES_HEIGHT : CHART_HEIGHT;
}

static tr_status draw_detail(cairo_t *cr, const void *subject, tr_error *error)
{
    const tr_detail_page *const page = subject;
    const double width = PAGE_WIDTH - 2.0 * MARGIN;
    const tr_box area = {MARGIN, MARGIN + TITLE_HEIGHT, width, content_height(page)};
    const bool by_channel = page->id != TR_DETAIL_DISTORTION && page->audio->channels > 1;
    char subtitle[PATH_MAX];

    snprintf(subtitle, sizeof subtitle, "%s%s%.0zu", page->report->name,
             by_channel ? ", channel " : "", by_channel ? page->channel + 1 : 0);
    tr_draw_page_title(cr, (tr_box){MARGIN, MARGIN, width, TITLE_HEIGHT},
                       tr_detail_styles[page->id].title, subtitle);
    switch (page->id) {
    case TR_DETAIL_DECAYS:
        tr_draw_band_decays(cr, area, page);
        break;
    case TR_DETAIL_MODES:
        return tr_draw_modes(cr, area, page, error);
    case TR_DETAIL_REFLECTIONS:
        tr_draw_reflections(cr, area, page);
        break;
    case TR_DETAIL_DISTORTION:
        tr_draw_distortion(cr, area, page);
        break;
    }
    return TR_OK;
}

/* Adds a page for each of the first channels that have sound, in the colours of the first page. */
static size_t list_detail(const tr_plot_files *files, tr_detail_id id, tr_detail_page *pages)
{
    size_t count = 0;

    for (size_t i = 0; i < tr_min_size(files->count, TR_MAX_TRACES); ++i) {
        const tr_report *const report = files->reports[i];
        const size_t channels = id == TR_DETAIL_DISTORTION ? 1 : report->analysis->channels;

        for (size_t c = 0; report->details.has[id] && c < channels && count < MAX_DETAILED; ++c) {
            const tr_figure *const figures = report->analysis->channel[c].broadband.figure;

            if (id == TR_DETAIL_DISTORTION || figures[TR_FIGURE_RANGE].grade != TR_GRADE_MISSING) {
                pages[count] = (tr_detail_page){report, files->audio[i], c, id,
                                                COLOURS[files->count > 1 ? i : count]};
                ++count;
            }
        }
    }
    return count;
}

/* `files` is NULL for no further pages. */
static tr_status write_pages(const tr_plot_page *first, const tr_plot_files *files,
                             const char *path, bool force, tr_error *error)
{
    tr_canvas_page pages[MAX_PAGES] = {
        {1.5 * MARGIN + tr_heading_height(first) + ROWS * PANEL_HEIGHT, draw_page, first}};
    tr_detail_page details[MAX_PAGES - 1];
    size_t count = 0;

    for (tr_detail_id id = 0; files && (int)id < TR_DETAILS; ++id) {
        count += list_detail(files, id, details + count);
    }
    for (size_t i = 0; i < count; ++i) {
        pages[1 + i] = (tr_canvas_page){1.5 * MARGIN + TITLE_HEIGHT + content_height(&details[i]),
                                        draw_detail, &details[i]};
    }
    return tr_canvas_write(path, force, PAGE_WIDTH, pages, 1 + count, error);
}

static tr_status add_trace(tr_plot_page *page, const char *name, const tr_audio *audio,
                           size_t channel, tr_error *error)
{
    tr_plot_trace *const trace = &page->trace[page->traces];

    trace->name = name;
    trace->colour = COLOURS[page->traces];
    trace->audio = audio;
    trace->channel = channel;
    TR_TRY(tr_decay_curve_new(audio, channel, &trace->curve, error));
    ++page->traces;
    if (channel == TR_ALL_CHANNELS) {
        TR_TRY(tr_analyze_together(audio, &trace->figures, error));
    }
    return tr_spectrum_measure(audio, channel, trace->curve, &trace->spectrum, error);
}

static void describe_audio(tr_plot_page *page, const tr_audio *audio, const char *remark)
{
    const double seconds = tr_audio_seconds(audio);

    snprintf(page->subtitle, sizeof page->subtitle, "%g kHz, %zu channel%s, %.3g %s%s",
             audio->rate_hz / 1e3, audio->channels, audio->channels == 1 ? "" : "s",
             seconds < 1.0 ? 1e3 * seconds : seconds, seconds < 1.0 ? "ms" : "s", remark);
}

static tr_status add_channels(tr_plot_page *page, const tr_plot_files *files, tr_error *error)
{
    const tr_audio *const audio = files->audio[0];

    for (size_t c = 0; c < audio->channels && page->traces < TR_MAX_TRACES; ++c) {
        char *const name = page->channel_names[page->traces];

        snprintf(name, TR_CAPTION_SIZE, "Channel %zu", c + 1);
        page->trace[page->traces].figures = files->reports[0]->analysis->channel[c];

        const tr_status status = add_trace(page, name, audio, c, error);

        if (status != TR_OK && status != TR_ERR_SIGNAL) {
            return status;
        }
    }

    const bool is_full = page->traces == TR_MAX_TRACES;

    page->kind = TR_TRACES_CHANNELS;
    page->iacc = tr_report_has_iacc(files->reports[0]) ? files->reports[0]->iacc : NULL;
    page->title = basename(files->reports[0]->name);
    describe_audio(page, audio,
                   page->traces == audio->channels ? ""
                                                   : (is_full ? "; further channels are not drawn"
                                                              : "; silent channels are not drawn"));
    return TR_OK;
}

/* The length of the folder that holds all the files, which tells nothing apart. */
static size_t shared_folder(const tr_plot_files *files)
{
    const char *const first = files->reports[0]->name;
    size_t shared = 0;

    for (size_t at = 0; first[at]; ++at) {
        for (size_t i = 1; i < files->count; ++i) {
            if (files->reports[i]->name[at] != first[at]) {
                return shared;
            }
        }
        shared = first[at] == '/' ? at + 1 : shared;
    }
    return shared;
}

static void inherit_band(tr_band_figures *together, const tr_band_figures *own)
{
    for (size_t id = 0; id < TR_FIGURES; ++id) {
        tr_figure_demote(&together->figure[id], own->figure[id].grade, "%s",
                         own->figure[id].reason);
    }
}

/* The figures of a file's channels together are no surer than those of each channel with sound. */
static void inherit_doubts(tr_channel_analysis *together, const tr_analysis *analysis)
{
    for (size_t c = 0; c < analysis->channels; ++c) {
        const tr_channel_analysis *const own = &analysis->channel[c];

        if (own->broadband.figure[TR_FIGURE_RANGE].grade == TR_GRADE_MISSING) {
            continue;
        }
        inherit_band(&together->broadband, &own->broadband);
        for (size_t b = 0; analysis->band_set == TR_BANDS_OCTAVE && b < own->bands; ++b) {
            inherit_band(&together->band[b], &own->band[b]);
        }
    }
}

static tr_status add_files(tr_plot_page *page, const tr_plot_files *files, tr_error *error)
{
    const size_t shared = shared_folder(files);

    for (size_t i = 0; i < tr_min_size(files->count, TR_MAX_TRACES); ++i) {
        TR_TRY(add_trace(page, files->reports[i]->name + shared, files->audio[i], TR_ALL_CHANNELS,
                         error));
        inherit_doubts(&page->trace[i].figures, files->reports[i]->analysis);
    }
    page->kind = TR_TRACES_FILES;
    page->title = "Survey";
    page->mean = files->mean;
    snprintf(page->subtitle, sizeof page->subtitle, "%zu files, each with its channels together%s",
             files->count,
             files->count > page->traces ? "; further files count only in the means" : "");
    return TR_OK;
}

/* Writes the page if gathering it gave TR_OK, and frees it. */
static tr_status finish(tr_plot_page *page, const tr_plot_files *files, tr_status status,
                        const char *path, bool force, tr_error *error)
{
    if (status == TR_OK) {
        double top_hz = 0.0;

        for (size_t i = 0; i < page->traces; ++i) {
            tr_spectrum *const spectrum = &page->trace[i].spectrum;

            spectrum->top_hz = fmin(spectrum->top_hz, HIGHEST_HZ);
            top_hz = fmax(top_hz, spectrum->top_hz);
        }
        page->time = tr_time_axis(page);
        page->frequency = (tr_axis){TR_AXIS_HERTZ, LOWEST_HZ, top_hz, "Frequency"};
        status = write_pages(page, files, path, force, error);
    }
    for (size_t i = 0; i < page->traces; ++i) {
        tr_decay_curve_free(page->trace[i].curve);
    }
    free(page);
    return status;
}

tr_status tr_plot_analysis(const char *path, bool force, const tr_plot_files *files,
                           tr_error *error)
{
    tr_plot_page *const page = calloc(1, sizeof(tr_plot_page));

    if (!page) {
        return tr_fail_memory(error);
    }
    page->survey = files->survey;

    const tr_status status =
        files->count == 1 ? add_channels(page, files, error) : add_files(page, files, error);

    return finish(page, files, status, path, force, error);
}

/* Only the original can have the faults of a recording. */
static tr_status add_reshaping(tr_plot_page *page, const tr_audio *original,
                               const tr_audio *reshaped, tr_error *error)
{
    tr_analysis *analysis = NULL;

    TR_TRY(add_trace(page, "Original", original, TR_ALL_CHANNELS, error));
    TR_TRY(tr_analyze(original, TR_BANDS_OCTAVE, &analysis, error));
    inherit_doubts(&page->trace[0].figures, analysis);
    tr_analysis_free(analysis);
    return add_trace(page, "Reshaped", reshaped, TR_ALL_CHANNELS, error);
}

tr_status tr_plot_reshaping(const char *path, bool force, const char *name,
                            const tr_audio *original, const tr_audio *reshaped, tr_error *error)
{
    tr_plot_page *const page = calloc(1, sizeof(tr_plot_page));

    if (!page) {
        return tr_fail_memory(error);
    }
    page->kind = TR_TRACES_RESHAPING;
    page->title = basename(name);
    describe_audio(page, original, original->channels > 1 ? "; channels together" : "");
    return finish(page, NULL, add_reshaping(page, original, reshaped, error), path, force, error);
}
