#include "base/maths.h"
#include "report/listing.h"
#include "report/plot/detail_pages.h"

enum {
    SERIES = 4
};

static const double DEEPEST_DB = -120.0;
static const double SHALLOWEST_DB = -60.0;
static const double ONE_PERCENT_DB = -40.0;

static const struct {
    const char *name;
    tr_plot_pen pen;
} STYLES[SERIES] = {
    {"Harmonics 2 to 5 (THD)", {TR_INK, 1.6, .marker = TR_MARKER_CIRCLE}},
    {"Second", {0xd55e00, 1.0, .marker = TR_MARKER_SQUARE}},
    {"Third", {0x0072b2, 1.0, .marker = TR_MARKER_TRIANGLE}},
    {"Noise", {0x8a9099, 1.0, .dash = TR_DASH_SHORT}},
};

void tr_draw_distortion(cairo_t *cr, tr_box area, const tr_detail_page *page)
{
    const tr_distortion_curve *const curve = &page->report->distortion;
    const tr_axis frequency = {TR_AXIS_HERTZ, 20.0, 12000.0, "Frequency of the fundamental"};
    tr_axis level = {TR_AXIS_LINEAR, SHALLOWEST_DB, ONE_PERCENT_DB,
                     "Level over the fundamental (dB)"};
    double hz[TR_DISTORTION_BANDS];
    double level_db[SERIES][TR_DISTORTION_BANDS];

    for (size_t i = 0; i < curve->count; ++i) {
        const tr_distortion_point *const point = &curve->point[i];
        const double values[SERIES] = {point->total_db, point->second_db, point->third_db,
                                       point->noise_db};

        hz[i] = point->hz;
        for (size_t s = 0; s < SERIES; ++s) {
            level_db[s][i] = values[s];
            level.low = fmax(fmin(level.low, values[s] - 1.0), DEEPEST_DB);
            level.high = fmax(level.high, values[s] + 1.0);
        }
    }

    tr_chart chart =
        tr_chart_titled(cr, area, "By third octave", frequency, tr_axis_rounded(level));

    tr_chart_grid(&chart);
    for (size_t s = 0; s < SERIES && curve->count > 0; ++s) {
        tr_chart_key(&chart, STYLES[s].pen, STYLES[s].name);
        tr_chart_curve(&chart, STYLES[s].pen, hz, level_db[s], curve->count);
        for (size_t i = 0; i < curve->count; ++i) {
            if (level_db[s][i] >= chart.y.low && hz[i] >= frequency.low) {
                tr_canvas_marker(cr, STYLES[s].pen, tr_chart_x(&chart, hz[i]),
                                 tr_chart_y(&chart, level_db[s][i]));
            }
        }
    }
    tr_chart_key(&chart, (tr_plot_pen){0},
                 curve->count > 0 ? "−40 dB is 1%" : tr_detail_styles[page->id].if_empty);
    tr_chart_frame(&chart);
}
