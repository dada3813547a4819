#include "acoustics/room/sti.h"
#include "report/figure_text.h"
#include "report/plot/panels.h"

#include <stdio.h>

/* In points. */
static const double INSET = 8.0;
static const double TITLE_Y = 10.0;
static const double SUBTITLE_Y = 27.0;
static const double TABLE_Y = 46.0;
static const double ROW_HEIGHT = 13.0;
static const double COLUMN_WIDTH = 54.0;
static const double SWATCH_WIDTH = 15.0;
static const double WORD_GAP = 4.0;
static const double NUMBER_GAP = 18.0;

static const tr_type PLAIN = {.size = 8.0, .colour = TR_INK};
static const tr_type FAINT = {.size = 8.0, .colour = TR_FAINT_INK};
static const tr_plot_pen RULE = {.colour = TR_GRID, .width = 0.6};

double tr_heading_height(const tr_plot_page *page)
{
    return TABLE_Y + ROW_HEIGHT * ((double)page->traces + (page->survey ? 2.5 : 1.5));
}

static tr_type ending(tr_type type)
{
    type.anchor = 1.0;
    return type;
}

static double column_end(tr_box cell, tr_figure_id id)
{
    return cell.x + cell.width - 2.0 * INSET - COLUMN_WIDTH * (TR_FIGURES - 1 - id);
}

/* Returns whether a figure is uncertain or missing. */
static bool draw_row(cairo_t *cr, tr_box cell, double y, const tr_plot_trace *trace)
{
    const double left = cell.x + INSET;
    const double name_x = left + SWATCH_WIDTH + 0.75 * INSET;
    tr_type name = PLAIN;
    bool marked = false;

    name.most_width = column_end(cell, TR_FIGURE_EDT) - 0.8 * COLUMN_WIDTH - name_x;
    tr_canvas_line(cr, (tr_plot_pen){.colour = trace->colour, .width = 3.0}, left, y,
                   left + SWATCH_WIDTH, y);
    tr_canvas_text(cr, name, name_x, y, trace->name);

    for (tr_figure_id id = 0; (int)id < TR_FIGURES; ++id) {
        const tr_figure *const figure = &trace->figures.broadband.figure[id];
        char text[TR_FIGURE_TEXT_SIZE];

        tr_canvas_text(cr, ending(PLAIN), column_end(cell, id), y,
                       tr_figure_text(id, figure->value, text));
        if (figure->grade == TR_GRADE_UNCERTAIN) {
            tr_canvas_text(cr, PLAIN, column_end(cell, id), y, "?");
        }
        marked = marked || figure->grade != TR_GRADE_GOOD;
    }
    return marked;
}

/* As in "STI 0.62? (good)", ending at `*x`, which it moves left. Returns whether it is marked. */
static bool draw_single(cairo_t *cr, double *x, double y, const tr_figure_style *style,
                        double value, bool uncertain)
{
    const bool is_rated = style == &tr_summary_styles[TR_SUMMARY_STI] && !isnan(value);
    const char *const unit = isnan(value) ? "" : style->unit;
    char number[TR_FIGURE_TEXT_SIZE];
    char text[TR_CAPTION_SIZE];

    snprintf(text, sizeof text, is_rated ? "%s%s%s(%s)" : "%s%s%s%s",
             tr_styled_text(style, value, number), uncertain ? "?" : "",
             is_rated || *unit ? " " : "", is_rated ? tr_sti_rating(value) : unit);
    *x -= tr_canvas_text(cr, ending(PLAIN), *x, y, text) + WORD_GAP;
    *x -= tr_canvas_text(cr, ending(FAINT), *x, y, style->title) + NUMBER_GAP;
    return uncertain || isnan(value);
}

static bool draw_singles(cairo_t *cr, tr_box cell, double y, const tr_plot_page *page)
{
    const size_t positions = page->survey->bands.positions;
    double x = column_end(cell, TR_FIGURE_RANGE);
    bool marked = false;

    if (positions > 1) {
        char text[TR_CAPTION_SIZE];

        snprintf(text, sizeof text, "Over %zu channels", positions);
        tr_canvas_text(cr, FAINT, cell.x + INSET, y, text);
    }
    for (size_t part = TR_IACC_PARTS; page->iacc && part-- > 0;) {
        marked |= draw_single(cr, &x, y, &tr_iacc_styles[part], page->iacc[part].value,
                              page->iacc[part].grade == TR_GRADE_UNCERTAIN);
    }
    for (size_t id = TR_SUMMARY_FIGURES; id-- > 0;) {
        const tr_spread *const spread = &page->survey->summary[id];

        marked |=
            draw_single(cr, &x, y, &tr_summary_styles[id], spread->mean,
                        spread->uncertain > 0 || (spread->count > 0 && spread->count < positions));
    }
    return marked;
}

void tr_draw_page_title(cairo_t *cr, tr_box cell, const char *title, const char *subtitle)
{
    const double width = cell.width - 2.0 * INSET;
    const tr_type large = {.size = 14.0, .colour = TR_INK, .bold = true, .most_width = width};
    tr_type small = FAINT;

    small.most_width = width;
    tr_canvas_text(cr, large, cell.x + INSET, cell.y + TITLE_Y, title);
    tr_canvas_text(cr, small, cell.x + INSET, cell.y + SUBTITLE_Y, subtitle);
}

void tr_draw_heading(cairo_t *cr, tr_box cell, const tr_plot_page *page)
{
    const double left = cell.x + INSET;
    const double right = cell.x + cell.width - INSET;
    const double rule_y = cell.y + TABLE_Y + 0.5 * ROW_HEIGHT;
    const double last_rule_y = rule_y + ROW_HEIGHT * (double)page->traces + 2.0;
    bool marked = false;

    tr_draw_page_title(cr, cell, page->title, page->subtitle);
    tr_canvas_text(cr, FAINT, left, cell.y + TABLE_Y, "Broadband, after ISO 3382-1");
    for (tr_figure_id id = 0; (int)id < TR_FIGURES; ++id) {
        char text[TR_FIGURE_TEXT_SIZE];

        snprintf(text, sizeof text, "%s (%s)", tr_figure_styles[id].title,
                 tr_figure_styles[id].unit);
        tr_canvas_text(cr, ending(FAINT), column_end(cell, id), cell.y + TABLE_Y, text);
    }
    tr_canvas_line(cr, RULE, left, rule_y, right, rule_y);
    tr_canvas_line(cr, RULE, left, last_rule_y, right, last_rule_y);

    for (size_t i = 0; i < page->traces; ++i) {
        marked |=
            draw_row(cr, cell, rule_y + 1.0 + ROW_HEIGHT * ((double)i + 0.5), &page->trace[i]);
    }
    if (page->survey) {
        marked |= draw_singles(cr, cell, last_rule_y + 0.65 * ROW_HEIGHT, page);
    }
    if (marked) {
        tr_canvas_text(cr, ending(FAINT), right - INSET, cell.y + SUBTITLE_Y,
                       "?  uncertain     -  not supported by the recording");
    }
}
