#include "tui/measure/view.h"

#include "base/maths.h"
#include "report/figure_text.h"
#include "tui/draw/pen.h"
#include "tui/surround.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FEEDBACK_WARNING \
    "playing sends the input to the loudspeaker, so keep the microphone from it"

enum {
    FIGURE_COLUMNS = 6,
    BAND_COLUMNS = 4,
    TABLE_ROWS = TR_OCTAVE_BANDS + 4, /* borders, heading and the broadband row */
    LEAST_PLOT_COLUMNS = 36,
    COLUMNS_FOR_ALL_FIGURES = 110,
    NOTE_ROWS = 8,
    BRIEF_FIGURES = 4,
};

static const struct {
    tr_figure_id id;
    bool brief; /* shown on a narrow terminal too */
} columns[] = {
    {TR_FIGURE_EDT, true},  {TR_FIGURE_T20, true},  {TR_FIGURE_T30, true},
    {TR_FIGURE_C50, false}, {TR_FIGURE_C80, false}, {TR_FIGURE_RANGE, true},
};

/* Row 0 is broadband. */
static const tr_band_figures *row_of(const tr_channel_analysis *channel, size_t row)
{
    return row == 0 ? &channel->broadband : &channel->band[row - 1];
}

static void draw_row(tr_pen pen, const tr_band_figures *band, bool all)
{
    const tr_style sure = band->nominal_hz ? TR_STYLE_PLAIN : TR_STYLE_STRONG;
    char text[TR_FIGURE_TEXT_SIZE];

    if (band->nominal_hz) {
        tr_pen_printf(&pen, TR_STYLE_FAINT, "%*u", BAND_COLUMNS, band->nominal_hz);
    } else {
        tr_pen_printf(&pen, sure, "%*s", BAND_COLUMNS, "all");
    }
    for (size_t i = 0; i < TR_COUNT(columns); ++i) {
        const tr_figure *const figure = &band->figure[columns[i].id];
        const bool good = figure->grade == TR_GRADE_GOOD;

        if (!all && !columns[i].brief) {
            continue;
        }
        if (figure->grade == TR_GRADE_MISSING) {
            tr_pen_printf(&pen, TR_STYLE_FAINT, "%*s ", FIGURE_COLUMNS, "--");
        } else {
            tr_pen_printf(&pen, good ? sure : TR_STYLE_WARNING, "%*s%c", FIGURE_COLUMNS,
                          tr_figure_text(columns[i].id, figure->value, text), good ? ' ' : '?');
        }
    }
}

static void draw_table(const tr_analysis *analysis, tr_page *page, tr_rect box, bool all)
{
    const tr_channel_analysis *const channel = &analysis->channel[0];
    const tr_rect inside = tr_draw_panel(
        page, box, analysis->channels > 1 ? "Channel 1, in s and dB" : "By band, in s and dB",
        false);
    tr_pen heading = tr_pen_at(page, inside, 0);

    tr_pen_printf(&heading, TR_STYLE_FAINT, "%*s", BAND_COLUMNS, "Hz");
    for (size_t i = 0; i < TR_COUNT(columns); ++i) {
        if (all || columns[i].brief) {
            tr_pen_printf(&heading, TR_STYLE_FAINT, "%*s ", FIGURE_COLUMNS,
                          tr_figure_styles[columns[i].id].title);
        }
    }
    for (size_t row = 0; row <= channel->bands; ++row) {
        draw_row(tr_pen_at(page, inside, (int)row + 1), row_of(channel, row), all);
    }
}

void tr_measure_remarks_draw(const tr_measure_snapshot *now, tr_page *page, tr_rect area)
{
    for (int warnings = 1; warnings >= 0; --warnings) {
        for (size_t i = 0; i < now->remark_count; ++i) {
            if (now->remarks[i].warning == warnings) {
                tr_cut_top(&area,
                           tr_paragraph(page, area, warnings ? TR_STYLE_WARNING : TR_STYLE_FAINT,
                                        now->remarks[i].text));
            }
        }
    }
}

/* How much of `path` is the home folder. */
static size_t home_length(const char *path)
{
    const char *const home = getenv("HOME");
    const size_t length = home ? strlen(home) : 0;

    return length > 0 && strncmp(path, home, length) == 0 && path[length] == '/' ? length : 0;
}

void tr_measure_result_draw(const tr_measure_snapshot *result, tr_screen *screen, tr_rect area)
{
    tr_page *const page = &screen->page;
    const bool all = area.width >= COLUMNS_FOR_ALL_FIGURES;
    const int figures = all ? (int)TR_COUNT(columns) : BRIEF_FIGURES;
    const int table_columns = BAND_COLUMNS + figures * (FIGURE_COLUMNS + 1) + 4;
    const bool plotted = area.width >= table_columns + LEAST_PLOT_COLUMNS;
    tr_rect notes = tr_rect_inset(
        tr_cut_bottom(&area, tr_clamp_int(area.height - TABLE_ROWS, 1, NOTE_ROWS)), 1, 0);
    char saved[sizeof "saved as " + PATH_MAX];

    draw_table(result->analysis, page, tr_cut_left(&area, plotted ? table_columns : area.width),
               all);
    tr_plot_draw(screen->plot, page, area, result->response, NULL);

    const size_t home = home_length(result->path);

    snprintf(saved, sizeof saved, "saved as %s%s", home ? "~" : "", result->path + home);
    tr_cut_top(&notes, tr_paragraph(page, notes, TR_STYLE_GOOD, saved));
    tr_paragraph(page, tr_cut_bottom(&notes, 1), TR_STYLE_PLAIN, FEEDBACK_WARNING);
    tr_measure_remarks_draw(result, page, notes);
}

static void write_doubts(FILE *notes, const tr_band_figures *band)
{
    char name[TR_FIGURE_TEXT_SIZE];
    char remark[TR_REMARK_SIZE];

    for (tr_figure_id id = 0; id <= TR_FIGURE_RANGE; ++id) {
        if (tr_figure_remark(band, id, remark)) {
            fprintf(notes, "\n%s, %s", tr_band_text(band->nominal_hz, name), remark);
        }
    }
}

char *tr_measure_notes(const tr_measure_snapshot *result)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const notes = open_memstream(&text, &size);

    if (!notes) {
        return NULL;
    }
    if (result->failure) {
        fprintf(notes, "%s\n", result->failure->message);
    }
    if (result->path) {
        fprintf(notes, "response: %s\n", result->path);
    }
    if (result->recording_path) {
        fprintf(notes, "recording: %s\n", result->recording_path);
    }
    if (result->sweep_path) {
        fprintf(notes, "sweep: %s\n", result->sweep_path);
    }
    for (size_t i = 0; i < result->remark_count; ++i) {
        fprintf(notes, "\n%s\n", result->remarks[i].text);
    }
    for (size_t row = 0; result->analysis && row <= result->analysis->channel[0].bands; ++row) {
        write_doubts(notes, row_of(&result->analysis->channel[0], row));
    }
    fclose(notes);
    return text;
}
