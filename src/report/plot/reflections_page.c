#include "base/maths.h"
#include "report/listing.h"
#include "report/plot/detail_pages.h"

#include <stdio.h>

static const double SHOWN_DB = -50.0;
static const double LABEL_SHARE = 0.36; /* of the levels shown: the room above them */
static const double LABEL_RISE = 5.0;   /* in points */

static void mark(const tr_chart *chart, const tr_reflection *reflection)
{
    const double x = tr_chart_x(chart, reflection->delay_s);
    const double y = tr_chart_y(chart, reflection->level.value);
    const tr_plot_pen pen = {.colour = TR_INK,
                             .marker = TR_MARKER_CIRCLE,
                             .hollow = reflection->level.grade != TR_GRADE_GOOD};
    char words[TR_FIGURE_TEXT_SIZE];

    tr_canvas_marker(chart->cr, pen, x, y);
    snprintf(words, sizeof words, "%.1f ms, %.2f m", 1e3 * reflection->delay_s, reflection->path_m);
    tr_canvas_text(chart->cr, (tr_type){.size = 7.0, .colour = TR_INK, .upright = true}, x,
                   y - LABEL_RISE, words);
}

void tr_draw_reflections(cairo_t *cr, tr_box area, const tr_detail_page *page)
{
    const tr_early_sound *const early = page->report->channel[page->channel].early;
    double time_s[TR_EARLY_POINTS];
    double top_db = 0.0;

    for (size_t i = 0; i < TR_EARLY_POINTS; ++i) {
        time_s[i] = tr_early_time_s(i);
        top_db = fmax(top_db, early->level_db[i]);
    }

    const tr_axis time = {TR_AXIS_SECONDS, time_s[0], time_s[TR_EARLY_POINTS - 1],
                          "Time after the direct sound"};
    const tr_axis level = {TR_AXIS_LINEAR, SHOWN_DB, top_db + LABEL_SHARE * (top_db - SHOWN_DB),
                           "Level over the direct sound (dB)"};
    tr_chart chart = tr_chart_titled(cr, area, "Energy-time curve", time, level);
    tr_plot_pen sample = {.colour = TR_INK, .marker = TR_MARKER_CIRCLE};

    if (early->count > 0) {
        tr_chart_key(&chart, sample, "Reflection, with its delay and its detour");
        sample.hollow = true;
        tr_chart_key(&chart, sample, "Uncertain");
    } else {
        tr_chart_key(&chart, (tr_plot_pen){0}, tr_detail_styles[page->id].if_empty);
    }
    tr_chart_grid(&chart);
    tr_chart_curve(&chart, (tr_plot_pen){.colour = page->colour, .width = 0.9}, time_s,
                   early->level_db, TR_EARLY_POINTS);
    for (size_t i = 0; i < early->count; ++i) {
        mark(&chart, &early->reflection[i]);
    }
    tr_chart_frame(&chart);
}
