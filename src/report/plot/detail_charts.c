#include "report/plot/panels.h"

#include "base/maths.h"

enum {
    HARMONIC_SERIES = 4
};

static const double DECAY_SHOWN_DB = -60.0;
static const double SHORTEST_SPAN_S = 0.005;
static const double EARLY_SHOWN_DB = -50.0;
static const double LABEL_SHARE = 0.36; /* of the early levels shown: the room above them */
static const double DEEPEST_DB = -120.0;
static const double SHALLOWEST_DB = -60.0;
static const double ONE_PERCENT_DB = -40.0;

static const struct {
    const char *name;
    tr_plot_pen pen;
} HARMONICS[HARMONIC_SERIES] = {
    {"Harmonics 2 to 5 (THD)", {TR_INK, 1.6, .marker = TR_MARKER_CIRCLE}},
    {"Second", {0xd55e00, 1.0, .marker = TR_MARKER_SQUARE}},
    {"Third", {0x0072b2, 1.0, .marker = TR_MARKER_TRIANGLE}},
    {"Noise", {0x8a9099, 1.0, .dash = TR_DASH_SHORT}},
};

void tr_draw_detail_key(tr_chart *chart, const tr_detail_page *page, tr_plot_pen pen,
                        const char *words)
{
    if (tr_detail_listing(page->report, page->channel, page->id).rows == 0) {
        tr_chart_key(chart, (tr_plot_pen){0}, tr_detail_styles[page->id].if_empty);
        return;
    }
    tr_chart_key(chart, pen, words);
    if (tr_detail_styles[page->id].is_graded) {
        pen.hollow = true;
        tr_chart_key(chart, pen, "Uncertain");
    }
}

/* The key gives the figure, since the page is read to understand it. */
static void draw_fits(tr_chart *chart, const tr_band_figures *figures)
{
    for (tr_figure_id id = TR_FIGURE_EDT; id <= TR_FIGURE_T30; ++id) {
        const tr_figure *const figure = &figures->figure[id];
        char text[TR_FIGURE_TEXT_SIZE];

        tr_chart_key(chart, tr_fit_pen(id),
                     tr_format("%s %s%s", tr_figure_styles[id].title,
                               tr_figure_text(id, figure->value, text),
                               figure->grade == TR_GRADE_UNCERTAIN ? "?" : "")
                         .text);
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

    for (size_t i = 0; i < curves->points; ++i) {
        time_s[i] = (double)i * curves->step_s;
        span_s = level_db[i] > DECAY_SHOWN_DB ? fmax(span_s, 1.1 * time_s[i]) : span_s;
    }

    tr_chart chart = tr_chart_titled(cr, cell, tr_band_text(figures->nominal_hz, text),
                                     (tr_axis){TR_AXIS_SECONDS, 0.0, span_s, "Time"},
                                     (tr_axis){TR_AXIS_LINEAR, DECAY_SHOWN_DB, 2.0, "Level (dB)"});

    tr_chart_grid(&chart);
    tr_chart_curve(&chart, (tr_plot_pen){.colour = page->colour, .width = 1.5}, time_s, level_db,
                   curves->points);
    draw_fits(&chart, figures);
    tr_figure_text(TR_FIGURE_RANGE, figures->figure[TR_FIGURE_RANGE].value, text);
    tr_chart_name(&chart, TR_FAINT_INK, tr_format("Range %s dB", text).text);
    tr_chart_frame(&chart);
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
    const tr_axis level = {TR_AXIS_LINEAR, EARLY_SHOWN_DB,
                           top_db + LABEL_SHARE * (top_db - EARLY_SHOWN_DB),
                           "Level over the direct sound (dB)"};
    tr_chart chart = tr_chart_titled(cr, area, "Energy-time curve", time, level);
    tr_plot_pen pen = {.colour = TR_INK, .marker = TR_MARKER_CIRCLE};

    tr_draw_detail_key(&chart, page, pen, "Reflection, with its delay and its detour");
    tr_chart_grid(&chart);
    tr_chart_curve(&chart, (tr_plot_pen){.colour = page->colour, .width = 0.9}, time_s,
                   early->level_db, TR_EARLY_POINTS);
    for (size_t i = 0; i < early->count; ++i) {
        const tr_reflection *const each = &early->reflection[i];

        pen.hollow = each->level.grade != TR_GRADE_GOOD;
        tr_chart_mark(&chart, pen, each->delay_s, each->level.value,
                      tr_format("%.1f ms, %.2f m", 1e3 * each->delay_s, each->path_m).text);
    }
    tr_chart_frame(&chart);
}

void tr_draw_distortion(cairo_t *cr, tr_box area, const tr_detail_page *page)
{
    const tr_distortion_curve *const curve = &page->report->distortion;
    const tr_axis frequency = {TR_AXIS_HERTZ, 20.0, 12000.0, "Frequency of the fundamental"};
    tr_axis level = {TR_AXIS_LINEAR, SHALLOWEST_DB, ONE_PERCENT_DB,
                     "Level over the fundamental (dB)"};
    double hz[TR_DISTORTION_BANDS];
    double level_db[HARMONIC_SERIES][TR_DISTORTION_BANDS];

    for (size_t i = 0; i < curve->count; ++i) {
        const tr_distortion_point *const point = &curve->point[i];
        const double values[HARMONIC_SERIES] = {point->total_db, point->second_db, point->third_db,
                                                point->noise_db};

        hz[i] = point->hz;
        for (size_t s = 0; s < HARMONIC_SERIES; ++s) {
            level_db[s][i] = values[s];
            level.low = fmax(fmin(level.low, values[s] - 1.0), DEEPEST_DB);
            level.high = fmax(level.high, values[s] + 1.0);
        }
    }

    tr_chart chart =
        tr_chart_titled(cr, area, "By third octave", frequency, tr_axis_rounded(level));

    tr_chart_grid(&chart);
    for (size_t s = 0; s < HARMONIC_SERIES && curve->count > 0; ++s) {
        tr_chart_key(&chart, HARMONICS[s].pen, HARMONICS[s].name);
        tr_chart_curve(&chart, HARMONICS[s].pen, hz, level_db[s], curve->count);
        for (size_t i = 0; i < curve->count; ++i) {
            if (level_db[s][i] >= chart.y.low && hz[i] >= frequency.low) {
                tr_chart_mark(&chart, HARMONICS[s].pen, hz[i], level_db[s][i], "");
            }
        }
    }
    tr_draw_detail_key(&chart, page, (tr_plot_pen){0}, "−40 dB is 1%");
    tr_chart_frame(&chart);
}
