#include "base/maths.h"
#include "report/figure_text.h"
#include "report/plot/detail_pages.h"
#include "report/plot/panels.h"

#include <stdio.h>

static const double SHOWN_DB = -60.0;
static const double SHORTEST_SPAN_S = 0.005;

/* The key gives the figure, since the page is read to understand it. */
static void draw_fits(tr_chart *chart, const tr_band_figures *figures)
{
    for (tr_figure_id id = TR_FIGURE_EDT; id <= TR_FIGURE_T30; ++id) {
        const tr_figure *const figure = &figures->figure[id];
        char text[TR_FIGURE_TEXT_SIZE];
        char words[TR_CAPTION_SIZE];

        snprintf(words, sizeof words, "%s %s%s", tr_figure_styles[id].title,
                 tr_figure_text(id, figure->value, text),
                 figure->grade == TR_GRADE_UNCERTAIN ? "?" : "");
        tr_chart_key(chart, tr_fit_pen(id), words);
        if (figure->grade != TR_GRADE_MISSING) {
            tr_draw_fit(chart, figures, id);
        }
    }
}

void tr_draw_band_decay(cairo_t *cr, tr_box cell, const tr_detail_page *page, size_t curve)
{
    const tr_channel_analysis *const channel = &page->report->analysis->channel[page->channel];
    const tr_band_figures *const figures =
        curve == 0 ? &channel->broadband : &channel->band[curve - 1];
    const tr_band_curves *const curves = page->report->channel[page->channel].decays;
    const double *const level_db = curves->level_db[curve];
    double time_s[TR_CURVE_POINTS];
    double span_s = SHORTEST_SPAN_S;
    char text[TR_FIGURE_TEXT_SIZE];
    char words[TR_CAPTION_SIZE];

    for (size_t i = 0; i < curves->points; ++i) {
        time_s[i] = (double)i * curves->step_s;
        span_s = level_db[i] > SHOWN_DB ? fmax(span_s, 1.1 * time_s[i]) : span_s;
    }

    tr_chart chart = tr_chart_titled(cr, cell, tr_band_text(figures->nominal_hz, text),
                                     (tr_axis){TR_AXIS_SECONDS, 0.0, span_s, "Time"},
                                     (tr_axis){TR_AXIS_LINEAR, SHOWN_DB, 2.0, "Level (dB)"});

    tr_chart_grid(&chart);
    tr_chart_curve(&chart, (tr_plot_pen){.colour = page->colour, .width = 1.5}, time_s, level_db,
                   curves->points);
    draw_fits(&chart, figures);
    snprintf(words, sizeof words, "Range %s dB",
             tr_figure_text(TR_FIGURE_RANGE, figures->figure[TR_FIGURE_RANGE].value, text));
    tr_chart_name(&chart, TR_FAINT_INK, words);
    tr_chart_frame(&chart);
}
