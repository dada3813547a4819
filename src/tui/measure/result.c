#include "report/figure_text.h"
#include "tui/draw/pen.h"
#include "tui/measure/view.h"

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

static void draw_row(tr_pen pen, const json_t *band, bool all)
{
    const size_t hz = tr_json_get_count(band, "hz");
    const tr_style sure = hz ? TR_STYLE_PLAIN : TR_STYLE_STRONG;

    if (hz) {
        tr_pen_printf(&pen, TR_STYLE_FAINT, "%*zu", BAND_COLUMNS, hz);
    } else {
        tr_pen_printf(&pen, sure, "%*s", BAND_COLUMNS, "all");
    }
    for (size_t i = 0; i < TR_COUNT(columns); ++i) {
        const json_t *const figure =
            json_array_get(json_object_get(band, "figures"), columns[i].id);
        const size_t grade = tr_json_get_count(figure, "grade");

        if (!all && !columns[i].brief) {
            continue;
        }
        if (grade == TR_GRADE_MISSING) {
            tr_pen_printf(&pen, TR_STYLE_FAINT, "%*s ", FIGURE_COLUMNS, "--");
        } else {
            tr_pen_printf(&pen, grade == TR_GRADE_GOOD ? sure : TR_STYLE_WARNING, "%*s%c",
                          FIGURE_COLUMNS, tr_json_get_text(figure, "text"),
                          grade == TR_GRADE_GOOD ? ' ' : '?');
        }
    }
}

static void draw_table(const json_t *now, tr_page *page, tr_rect box, bool all)
{
    const tr_rect inside = tr_draw_panel(
        page, box,
        tr_json_get_count(now, "channels") > 1 ? "Channel 1, in s and dB" : "By band, in s and dB",
        false);
    tr_pen heading = tr_pen_at(page, inside, 0);

    tr_pen_printf(&heading, TR_STYLE_FAINT, "%*s", BAND_COLUMNS, "Hz");
    for (size_t i = 0; i < TR_COUNT(columns); ++i) {
        if (all || columns[i].brief) {
            tr_pen_printf(&heading, TR_STYLE_FAINT, "%*s ", FIGURE_COLUMNS,
                          tr_figure_styles[columns[i].id].title);
        }
    }
    TR_JSON_EACH (band, now, "bands") {
        draw_row(tr_pen_at(page, inside, (int)band_index + 1), band, all);
    }
}

void tr_measure_remarks_draw(const json_t *now, tr_page *page, tr_rect area)
{
    for (int warnings = 1; warnings >= 0; --warnings) {
        TR_JSON_EACH (remark, now, "remarks") {
            if (tr_json_get_flag(remark, "warning") == warnings) {
                tr_cut_top(&area,
                           tr_paragraph(page, area, warnings ? TR_STYLE_WARNING : TR_STYLE_FAINT,
                                        tr_json_get_text(remark, "text")));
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

void tr_measure_result_draw(const json_t *now, const tr_plot *plot, tr_page *page, tr_rect area)
{
    const char *const path = tr_json_get_text(now, "response");
    const bool all = area.width >= COLUMNS_FOR_ALL_FIGURES;
    const int figures = all ? (int)TR_COUNT(columns) : BRIEF_FIGURES;
    const int table_columns = BAND_COLUMNS + figures * (FIGURE_COLUMNS + 1) + 4;
    const bool plotted = area.width >= table_columns + LEAST_PLOT_COLUMNS;
    tr_rect notes = tr_rect_inset(
        tr_cut_bottom(&area, tr_clamp_int(area.height - TABLE_ROWS, 1, NOTE_ROWS)), 1, 0);
    char saved[sizeof "saved as " + PATH_MAX];

    draw_table(now, page, tr_cut_left(&area, plotted ? table_columns : area.width), all);
    tr_plot_draw(plot, page, area);

    const size_t home = home_length(path);

    snprintf(saved, sizeof saved, "saved as %s%s", home ? "~" : "", path + home);
    tr_cut_top(&notes, tr_paragraph(page, notes, TR_STYLE_GOOD, saved));
    tr_paragraph(page, tr_cut_bottom(&notes, 1), TR_STYLE_PLAIN, FEEDBACK_WARNING);
    tr_measure_remarks_draw(now, page, notes);
}

char *tr_measure_notes(const json_t *now)
{
    static const char *const FILES[] = {"response", "recording", "sweep"};
    char name[TR_FIGURE_TEXT_SIZE];
    char *text = NULL;
    size_t size = 0;
    FILE *const notes = open_memstream(&text, &size);

    if (!notes) {
        return NULL;
    }
    if (*tr_json_get_text(now, "failure")) {
        fprintf(notes, "%s\n", tr_json_get_text(now, "failure"));
    }
    for (size_t i = 0; i < TR_COUNT(FILES); ++i) {
        if (*tr_json_get_text(now, FILES[i])) {
            fprintf(notes, "%s: %s\n", FILES[i], tr_json_get_text(now, FILES[i]));
        }
    }
    TR_JSON_EACH (remark, now, "remarks") {
        fprintf(notes, "\n%s\n", tr_json_get_text(remark, "text"));
    }
    TR_JSON_EACH (band, now, "bands") {
        TR_JSON_EACH (figure, band, "figures") {
            if (*tr_json_get_text(figure, "remark")) {
                fprintf(notes, "\n%s, %s",
                        tr_band_text((unsigned)tr_json_get_count(band, "hz"), name),
                        tr_json_get_text(figure, "remark"));
            }
        }
    }
    fclose(notes);
    return text;
}
