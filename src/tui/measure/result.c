#include "report/figure_text.h"
#include "tui/measure/view.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIGURE_COLUMNS = 6,
    BAND_COLUMNS = 4,
    TABLE_ROWS = TR_OCTAVE_BANDS + 4, /* borders, heading and the broadband row */
    LEAST_PLOT_COLUMNS = 36,
    COLUMNS_FOR_ALL_FIGURES = 110,
    NOTE_ROWS = 8,
};

static const tr_figure_id BRIEF[] = {TR_FIGURE_EDT, TR_FIGURE_T20, TR_FIGURE_T30, TR_FIGURE_RANGE};
static const tr_figure_id ALL[] = {TR_FIGURE_EDT, TR_FIGURE_T20, TR_FIGURE_T30,
                                   TR_FIGURE_C50, TR_FIGURE_C80, TR_FIGURE_RANGE};

static void put_figure(tr_pen *pen, const json_t *figure, tr_style sure)
{
    const size_t grade = tr_json_get_count(figure, "grade");

    if (grade == TR_GRADE_MISSING) {
        tr_pen_put(pen, TR_STYLE_FAINT, tr_format("%*s ", FIGURE_COLUMNS, "--").text);
    } else {
        tr_pen_put(pen, grade == TR_GRADE_GOOD ? sure : TR_STYLE_WARNING,
                   tr_format("%*s%c", FIGURE_COLUMNS, tr_json_get_text(figure, "text"),
                             grade == TR_GRADE_GOOD ? ' ' : '?')
                       .text);
    }
}

static void draw_table(const json_t *now, tr_page *page, tr_rect box, const tr_figure_id *ids,
                       int count)
{
    const bool has_others = tr_json_get_count(now, "channels") > 1;
    const tr_rect inside = tr_draw_panel(
        page, box, has_others ? "Channel 1, in s and dB" : "By band, in s and dB", false);
    tr_pen pen = tr_pen_at(page, inside, 0);

    tr_pen_put(&pen, TR_STYLE_FAINT, "  Hz");
    for (int i = 0; i < count; ++i) {
        tr_pen_put(&pen, TR_STYLE_FAINT,
                   tr_format("%*s ", FIGURE_COLUMNS, tr_figure_styles[ids[i]].title).text);
    }
    TR_JSON_EACH (band, now, "bands") {
        const size_t hz = tr_json_get_count(band, "hz");

        pen = tr_pen_at(page, inside, (int)band_index + 1);
        tr_pen_put(&pen, hz ? TR_STYLE_FAINT : TR_STYLE_STRONG,
                   hz ? tr_format("%*zu", BAND_COLUMNS, hz).text : " all");
        for (int i = 0; i < count; ++i) {
            put_figure(&pen, json_array_get(json_object_get(band, "figures"), ids[i]),
                       hz ? TR_STYLE_PLAIN : TR_STYLE_STRONG);
        }
    }
}

void tr_measure_remarks_draw(const json_t *now, tr_page *page, tr_rect area)
{
    for (int warnings = 1; warnings >= 0; --warnings) {
        TR_JSON_EACH (remark, now, "remarks") {
            if (tr_json_get_flag(remark, "warning") == warnings) {
                tr_paragraph(page, &area, warnings ? TR_STYLE_WARNING : TR_STYLE_FAINT,
                             tr_json_get_text(remark, "text"));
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
    const size_t home = home_length(path);
    const bool all = area.width >= COLUMNS_FOR_ALL_FIGURES;
    const int figures = (int)(all ? TR_COUNT(ALL) : TR_COUNT(BRIEF));
    const int table_columns = BAND_COLUMNS + figures * (FIGURE_COLUMNS + 1) + 4;
    const bool plotted = area.width >= table_columns + LEAST_PLOT_COLUMNS;
    tr_rect notes = tr_rect_inset(
        tr_cut_bottom(&area, tr_clamp_int(area.height - TABLE_ROWS, 1, NOTE_ROWS)), 1, 0);

    draw_table(now, page, tr_cut_left(&area, plotted ? table_columns : area.width),
               all ? ALL : BRIEF, figures);
    tr_plot_draw(plot, page, area);
    tr_paragraph(page, &notes, TR_STYLE_GOOD,
                 tr_format("saved as %s%s", home ? "~" : "", path + home).text);

    tr_rect last = tr_cut_bottom(&notes, 1);

    tr_paragraph(page, &last, TR_STYLE_PLAIN,
                 "playing sends the input to the loudspeaker, so keep the microphone from it");
    tr_measure_remarks_draw(now, page, notes);
}
