#include "report/plot/panels.h"

#include "base/maths.h"

#include <time.h>

enum {
    MAX_CHARTED = 4, /* positions for each detail */
    LEGEND_COLUMNS = 2,
};

/* In points. */
static const double HEADLINE_HEIGHT = 62.0;
static const double LEGEND_ROW_HEIGHT = 11.0;
static const double SWATCH_WIDTH = 15.0;
static const double PANEL_HEIGHT = 164.0;
static const double BAND_PANEL_HEIGHT = 215.0;
static const double DECAY_ROW_HEIGHT = 140.0;
static const double MODES_HEIGHT = 460.0;
static const double CHART_HEIGHT = 260.0;

static const char MARKS[] =
    "? marks an uncertain figure, and – one that the recording does not support.";
static const char SURVEY_MARKS[] =
    "? marks a figure that is uncertain or missing at some positions, and – one that none has.";
static const char MID_NOTE[] = "EDT, C50, C80, D50 and Ts are means of 500 Hz and 1 kHz";

static const char *const METHOD[] = {
    "The figures are those of ISO 3382-1, from impulse responses. Time starts where a response "
    "first comes within 20 dB of its peak. The bands are those of IEC 61260, by sixth-order "
    "Butterworth filters. Each decay is Schroeder's backward integral, with the noise taken off "
    "and the hidden tail added. EDT, T20 and T30 are lines fitted from 0 to −10, −5 to −25 and −5 "
    "to −35 dB, each scaled to a fall of 60 dB. Range is the fall down to the noise.",
    "C50 and C80 (clarity) compare the first 50 or 80 ms with the rest. D50 (definition) is the "
    "share of the first 50 ms, and Ts is the centre time. The mid RT is the mean T30 at 500 "
    "Hz and 1 kHz, with T20 where that is more reliable. The bass ratio is the same at 125 and 250 "
    "Hz, over the mid RT. Each channel counts as a position, and means are arithmetic. The "
    "interaural cross-correlation (IACC) is the highest within ±1 ms, before and after 80 ms.",
    "The speech transmission index (STI) follows the indirect method of IEC 60268-16, for male "
    "speech. It is fair from 0.45, good from 0.60 and excellent from 0.75. An echo is an arrival "
    "after 50 ms whose energy, over 10 ms and from 500 Hz to 4 kHz, stands 5 dB above the decay "
    "before it (its prominence). Its level is relative to the direct sound.",
};

/* One channel of one file, in the order before, now. All zeros stands before the first. */
typedef struct {
    const tr_room_state *state;
    const tr_report *report;
    size_t file;
    size_t channel;
    tr_formatted name;
} position;

/* In a comparison, a text starts with the state's name. */
static tr_formatted of_state(const tr_study *study, const tr_room_state *state, const char *text)
{
    return study->before.files > 0 ? tr_format("%s: %s", state->name, text) : tr_format("%s", text);
}

static bool next_position(const tr_study *study, position *at)
{
    const size_t earlier = study->before.files;

    if (at->report && ++at->channel == at->report->analysis->channels) {
        at->channel = 0;
        at->file += 1;
    }
    if (at->file == earlier + study->now.files) {
        return false;
    }
    at->state = at->file < earlier ? &study->before : &study->now;
    at->report = at->state->reports[at->file < earlier ? at->file : at->file - earlier];
    at->name =
        of_state(study, at->state, tr_position_name(at->state, at->report, at->channel).text);
    return true;
}

static void draw_listing(tr_paper *paper, const char *title, const char *subtitle,
                         tr_listing listing, bool has_remarks, const char *footnote)
{
    const tr_paper_listing table = {listing, has_remarks, footnote};

    tr_paper_heading(paper, tr_table_height(paper, &table), title, subtitle);
    tr_paper_table(paper, &table);
}

static void draw_title(tr_paper *paper)
{
    const time_t now = time(NULL);
    struct tm local = {0};
    char text[TR_SENTENCE_SIZE];

    localtime_r(&now, &local);
    strftime(text, sizeof text,
             "Room acoustics after ISO 3382-1  ·  Report of %Y-%m-%d  ·  tailroom " TR_VERSION,
             &local);
    tr_paper_text(paper, (tr_type){.size = 17.0, .colour = TR_INK, .bold = true}, paper->title);
    tr_paper_text(paper, (tr_type){.size = 8.5, .colour = TR_FAINT_INK}, text);
}

/* The mid RT, the bass ratio and STI, each with its spread or with what it was before. */
static void draw_headline(tr_paper *paper, const tr_study *study)
{
    const tr_survey *const survey = &study->now.survey;
    const tr_box row = tr_paper_take(paper, HEADLINE_HEIGHT);
    const tr_type large = {.size = 15.0, .colour = TR_INK, .bold = true};

    for (tr_summary_id id = 0; (int)id < TR_SINGLE_NUMBERS; ++id) {
        const tr_box box = tr_box_cell(row, 1, TR_SINGLE_NUMBERS, id);
        tr_formatted under = {""};

        if (study->before.files > 0) {
            under = of_state(study, &study->before,
                             tr_summary_text(&study->before.survey.mean, id, true).text);
        } else if (survey->count.figure[id].value > 1.0) {
            under = tr_format("± %s over %.0f positions",
                              tr_summary_text(&survey->deviation, id, false).text,
                              survey->count.figure[id].value);
        }
        tr_canvas_text(paper->cr, tr_body_type, box.x, box.y + 0.22 * box.height,
                       tr_summary_styles[id].title);
        tr_canvas_text(paper->cr, large, box.x, box.y + 0.5 * box.height,
                       tr_summary_text(&survey->mean, id, true).text);
        tr_canvas_text(paper->cr, tr_note_type, box.x, box.y + 0.78 * box.height, under.text);
    }
}

static tr_formatted echo_note(const tr_room_state *state)
{
    const tr_echo *loudest = NULL;
    size_t positions = 0;
    bool has_impulse = false;

    for (size_t file = 0; file < state->files; ++file) {
        const tr_report *const report = state->reports[file];

        for (size_t c = 0; c < report->analysis->channels; ++c) {
            const tr_echoes *const echoes = &report->channel[c].echoes;

            has_impulse |= report->analysis->channel[c].source.kind == TR_SOURCE_IMPULSE;
            positions += echoes->count > 0;
            for (const tr_echo *echo = echoes->echo; echo < echoes->echo + echoes->count; ++echo) {
                loudest = loudest && loudest->level_db >= echo->level_db ? loudest : echo;
            }
        }
    }
    if (!loudest) {
        return tr_format("%s.", has_impulse
                                    ? tr_detail_styles[TR_DETAIL_ECHOES].if_empty
                                    : "Echoes were not looked for, as that takes an impulse");
    }

    const tr_formatted share =
        tr_format("%zu of %zu positions have an echo. ", positions, state->survey.positions);

    return tr_format("%sThe loudest echo comes after %.0f ms, at %.1f dB against the direct sound.",
                     state->survey.positions > 1 ? share.text : "", 1e3 * loudest->delay_s,
                     loudest->level_db);
}

static void draw_notes(tr_paper *paper, const tr_study *study)
{
    const tr_report_options *const options = &study->now.reports[0]->options;
    const tr_room_figures *const mean = &study->now.survey.mean;
    char text[TR_SENTENCE_SIZE] = "";

    if (study->before.files > 0) {
        tr_paper_text(paper, tr_body_type,
                      of_state(study, &study->before, echo_note(&study->before).text).text);
    }
    tr_paper_text(paper, tr_body_type,
                  of_state(study, &study->now, echo_note(&study->now).text).text);
    for (size_t c = 0; c < options->channels; ++c) {
        tr_append(text, sizeof text, "%s%zu%s",
                  c ? ", " : "Channels used of each file: ", options->channel[c] + 1,
                  c + 1 == options->channels ? "." : "");
    }
    tr_paper_text(paper, tr_body_type, text);
    tr_paper_text(paper, tr_body_type,
                  options->levels.given
                      ? options->levels_note
                      : "STI is that of the room alone, with no background noise.");
    tr_paper_text(paper, tr_body_type,
                  tr_t20_note(study->before.files ? &study->change : mean).text);
    for (size_t id = 0; id < TR_SINGLE_NUMBERS; ++id) {
        if (tr_remark(tr_summary_styles, mean->figure, TR_SINGLE_NUMBERS, id, text)) {
            tr_paper_text(paper, tr_note_type, text);
        }
    }
}

static void draw_state(tr_paper *paper, const tr_study *study, const tr_room_state *state)
{
    const bool is_survey = state->survey.positions > 1;
    const tr_formatted name = is_survey
                                  ? tr_format("mean of %zu positions", state->survey.positions)
                                  : tr_format("%s", tr_short_name(state, state->reports[0]));

    draw_listing(paper, "Figures by band", of_state(study, state, name.text).text,
                 tr_band_listing(&state->survey.mean, NULL), !is_survey,
                 is_survey ? SURVEY_MARKS : MARKS);
    if (is_survey || study->before.files == 0) {
        draw_listing(paper, is_survey ? "Positions" : "Single numbers",
                     of_state(study, state, MID_NOTE).text, tr_position_listing(state), false, "");
    }
    if (state->files > 1) {
        draw_listing(paper, "Spread by band",
                     of_state(study, state, "standard deviation over the positions").text,
                     tr_band_listing(&state->survey.deviation, NULL), false, "");
    }
}

static void draw_figures(tr_paper *paper, const tr_study *study)
{
    if (study->before.files > 0) {
        draw_listing(paper, "Single numbers", MID_NOTE, tr_change_listing(study), false, "");
    }
    tr_draw_band_times(paper->cr, tr_paper_take(paper, BAND_PANEL_HEIGHT), study);
    if (study->before.files > 0) {
        draw_listing(paper, "Change by band", "", tr_band_listing(&study->change, &study->jnd),
                     false, tr_jnd_note);
        draw_state(paper, study, &study->before);
    }
    draw_state(paper, study, &study->now);
}

static void draw_legend(tr_paper *paper, const tr_plot_page *page, size_t rows)
{
    const tr_box legend = tr_paper_take(paper, LEGEND_ROW_HEIGHT * (double)rows);

    for (size_t i = 0; i < page->traces; ++i) {
        const tr_box box = tr_box_cell(legend, rows, LEGEND_COLUMNS, i);
        const double y = box.y + 0.5 * box.height;
        const tr_type type = {
            .size = 8.0, .colour = TR_INK, .most_width = box.width - 2.0 * SWATCH_WIDTH};

        tr_canvas_line(paper->cr, (tr_plot_pen){.colour = page->trace[i].colour, .width = 3.0},
                       box.x, y, box.x + SWATCH_WIDTH, y);
        tr_canvas_text(paper->cr, type, box.x + 1.4 * SWATCH_WIDTH, y, page->trace[i].name.text);
    }
}

static tr_status draw_charts(tr_paper *paper, const tr_plot_page *page, tr_error *error)
{
    const size_t legend_rows = (page->traces + 1) / LEGEND_COLUMNS;
    const double height = 4.0 * PANEL_HEIGHT;

    tr_paper_heading(paper, height + LEGEND_ROW_HEIGHT * (double)legend_rows, "Responses",
                     page->subtitle);
    draw_legend(paper, page, legend_rows);

    const tr_box area = tr_paper_take(paper, height);

    if (paper->is_draft) {
        return TR_OK;
    }
    tr_draw_decay(paper->cr, tr_box_cell(area, 4, 1, 0), page);
    TR_TRY(tr_draw_spectrogram(paper->cr, tr_box_cell(area, 4, 1, 1), page, error));
    tr_draw_magnitude(paper->cr, tr_box_cell(area, 4, 1, 2), page);
    tr_draw_waveform(paper->cr, tr_box_cell(area, 4, 2, 6), page);
    tr_draw_group_delay(paper->cr, tr_box_cell(area, 4, 2, 7), page);
    return TR_OK;
}

static tr_status draw_detail_chart(tr_paper *paper, const tr_detail_page *page, const char *name,
                                   double table_height, tr_error *error)
{
    static const double heights[TR_DETAILS] = {[TR_DETAIL_DECAYS] = DECAY_ROW_HEIGHT,
                                               [TR_DETAIL_MODES] = MODES_HEIGHT,
                                               [TR_DETAIL_REFLECTIONS] = CHART_HEIGHT,
                                               [TR_DETAIL_DISTORTION] = CHART_HEIGHT};
    const size_t curves = page->report->channel[page->channel].figures.rows;

    tr_paper_heading(paper, heights[page->id] + table_height, tr_detail_styles[page->id].title,
                     name);

    tr_box area = tr_paper_take(paper, heights[page->id]);

    if (page->id == TR_DETAIL_MODES) {
        return paper->is_draft ? TR_OK : tr_draw_modes(paper->cr, area, page, error);
    }
    if (page->id != TR_DETAIL_DECAYS) {
        (page->id == TR_DETAIL_DISTORTION ? tr_draw_distortion : tr_draw_reflections)(paper->cr,
                                                                                      area, page);
        return TR_OK;
    }
    for (size_t curve = 0; curve < curves; ++curve) {
        area = curve > 0 && curve % 2 == 0 ? tr_paper_take(paper, area.height) : area;
        tr_draw_band_decay(paper->cr, tr_box_cell(area, 1, 2, curve % 2), page, curve);
    }
    return TR_OK;
}

/* Every position has its list, and the first of each state have a chart too. */
static tr_status draw_detail(tr_paper *paper, const tr_study *study, tr_detail_id id,
                             tr_error *error)
{
    size_t charted[2] = {0, 0};

    for (position at = {0}; next_position(study, &at);) {
        if (id == TR_DETAIL_DISTORTION ? at.channel > 0
                                       : !tr_report_has_sound(at.report, at.channel)) {
            continue;
        }

        const tr_paper_listing table = {tr_detail_listing(at.report, at.channel, id), true, ""};
        const bool is_later = study->before.files > 0 && at.state == &study->now;
        const bool has_chart =
            id != TR_DETAIL_ECHOES && at.report->audio && charted[is_later]++ < MAX_CHARTED;
        const bool has_table = id != TR_DETAIL_DECAYS && table.listing.rows > 0;
        const double table_height = has_table ? tr_table_height(paper, &table) : 0.0;
        const tr_detail_page page = {at.report, at.channel, id, tr_trace_colours[is_later]};

        if (has_chart) {
            TR_TRY(draw_detail_chart(paper, &page, at.name.text, table_height, error));
        } else if (has_table) {
            tr_paper_heading(paper, table_height, tr_detail_styles[id].title, at.name.text);
        }
        if (has_table) {
            tr_paper_table(paper, &table);
        }
    }
    return TR_OK;
}

static void draw_appendix(tr_paper *paper, const tr_study *study)
{
    for (position at = {0}; next_position(study, &at);) {
        if (at.state->survey.positions > 1) {
            draw_listing(paper, "Figures by band", at.name.text,
                         tr_band_listing(&at.report->channel[at.channel].figures, NULL), true, "");
        }
        if (at.channel == 1 && tr_report_has_iacc(at.report)) {
            draw_listing(paper, "Interaural cross-correlation",
                         of_state(study, at.state,
                                  tr_format("%s, if its channels are two ears",
                                            tr_short_name(at.state, at.report))
                                      .text)
                             .text,
                         tr_iacc_listing(at.report), true, "");
        }
    }
    tr_paper_heading(paper, PANEL_HEIGHT, "Method", "");
    for (size_t i = 0; i < TR_COUNT(METHOD); ++i) {
        tr_paper_text(paper, tr_body_type, METHOD[i]);
    }
}

tr_status tr_draw_document(tr_paper *paper, const void *subject, tr_error *error)
{
    const tr_plot_page *const page = subject;
    const tr_study *const study = page->study;

    draw_title(paper);
    draw_headline(paper, study);
    draw_notes(paper, study);
    draw_figures(paper, study);
    TR_TRY(draw_detail(paper, study, TR_DETAIL_ECHOES, error));
    TR_TRY(draw_charts(paper, page, error));
    for (tr_detail_id id = TR_DETAIL_DECAYS; (int)id < TR_DETAILS; ++id) {
        if (study->now.reports[0]->options.wants[id]) {
            TR_TRY(draw_detail(paper, study, id, error));
        }
    }
    if (paper->has_pages) {
        draw_appendix(paper, study);
    }
    tr_paper_end(paper);
    return TR_OK;
}
