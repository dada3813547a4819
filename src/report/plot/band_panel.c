#include "base/maths.h"
#include "report/figure_text.h"
#include "report/plot/panels.h"

enum {
    MAX_SERIES = 2 * TR_DECAY_TIMES
};

static const double LOWEST_HZ = 43.0;
static const double HIGHEST_HZ = 11600.0;
static const double SHORTEST_S = 0.01;
static const double STAGGER_OCTAVES = 0.07; /* keeps the series' bars apart */

static const tr_plot_pen FIGURE_PENS[TR_DECAY_TIMES] = {
    [TR_FIGURE_EDT] = {TR_INK, 0.8, .dash = TR_DASH_DOTS, .marker = TR_MARKER_TRIANGLE},
    [TR_FIGURE_T20] = {TR_INK, 0.8, .dash = TR_DASH_SHORT, .marker = TR_MARKER_SQUARE},
    [TR_FIGURE_T30] = {TR_INK, 1.6, .marker = TR_MARKER_CIRCLE},
};

static const uint32_t SHADES[TR_DECAY_TIMES] = {0x8a9099, 0x505660, 0x0072b2};

typedef struct {
    tr_plot_pen pen;
    size_t bands;
    double hz[TR_MAX_BANDS];
    double time_s[TR_MAX_BANDS];
    double spread_s[TR_MAX_BANDS]; /* or 0 */
    bool uncertain[TR_MAX_BANDS];
} series;

static series series_of(const tr_survey *survey, tr_figure_id id, uint32_t colour)
{
    const double stagger =
        survey->positions > 1 ? STAGGER_OCTAVES * ((double)id - TR_FIGURE_T20) : 0.0;
    series line = {.pen = FIGURE_PENS[id], .bands = survey->mean.rows - 1};

    line.pen.colour = colour;
    for (size_t b = 0; b < line.bands; ++b) {
        const size_t at = tr_row_start(1 + b) + id;

        line.hz[b] = survey->mean.nominal_hz[1 + b] * exp2(stagger);
        line.time_s[b] = survey->mean.figure[at].value;
        line.spread_s[b] = fmax(survey->deviation.figure[at].value, 0.0);
        line.uncertain[b] = survey->mean.figure[at].grade == TR_GRADE_UNCERTAIN;
    }
    return line;
}

static size_t gather(const tr_study *study, series lines[MAX_SERIES])
{
    const bool is_pair = study->before.files > 0;
    size_t count = 0;

    for (tr_figure_id id = TR_FIGURE_EDT; id <= TR_FIGURE_T30; ++id) {
        if (is_pair) {
            lines[count++] = series_of(&study->before.survey, id, tr_trace_colours[0]);
        }
        lines[count++] =
            series_of(&study->now.survey, id, is_pair ? tr_trace_colours[1] : SHADES[id]);
    }
    return count;
}

static void draw_series(const tr_chart *chart, const series *line)
{
    const tr_plot_pen bar = {.colour = line->pen.colour, .width = 0.6};
    tr_plot_pen marker = line->pen;

    tr_chart_curve(chart, line->pen, line->hz, line->time_s, line->bands);
    for (size_t b = 0; b < line->bands; ++b) {
        const double hz = line->hz[b];
        const double time_s = line->time_s[b];

        if (!isnan(time_s)) {
            marker.hollow = line->uncertain[b];
            tr_chart_segment(chart, bar, hz, time_s - line->spread_s[b], hz,
                             time_s + line->spread_s[b]);
            tr_canvas_marker(chart->cr, marker, tr_chart_x(chart, hz), tr_chart_y(chart, time_s));
        }
    }
}

static void draw_key(tr_chart *chart, const tr_study *study, bool any_uncertain)
{
    const bool is_pair = study->before.files > 0;

    for (size_t i = 0; is_pair && i < 2; ++i) {
        tr_chart_key(chart, (tr_plot_pen){.colour = tr_trace_colours[i], .width = 3.0},
                     i ? study->now.name : study->before.name);
    }
    for (int id = TR_FIGURE_T30; id >= TR_FIGURE_EDT; --id) {
        tr_plot_pen pen = FIGURE_PENS[id];

        pen.colour = is_pair ? TR_INK : SHADES[id];
        tr_chart_key(chart, pen, tr_figure_styles[id].title);
    }
    if (any_uncertain) {
        tr_chart_key(chart,
                     (tr_plot_pen){.colour = TR_INK, .marker = TR_MARKER_CIRCLE, .hollow = true},
                     "Uncertain");
    }
    if (study->now.survey.positions > 1 || study->before.survey.positions > 1) {
        tr_chart_key(chart, (tr_plot_pen){0}, "Mean ± standard deviation");
    }
}

void tr_draw_band_times(cairo_t *cr, tr_box cell, const tr_study *study)
{
    series lines[MAX_SERIES];
    const size_t count = gather(study, lines);
    double longest_s = 0.0;
    bool any_uncertain = false;

    for (size_t i = 0; i < count; ++i) {
        for (size_t b = 0; b < lines[i].bands; ++b) {
            longest_s = fmax(longest_s, lines[i].time_s[b] + lines[i].spread_s[b]);
            any_uncertain = any_uncertain || lines[i].uncertain[b];
        }
    }

    const bool thirds = lines[0].bands > TR_OCTAVE_BANDS;
    const tr_axis bands = {TR_AXIS_OCTAVES, LOWEST_HZ, HIGHEST_HZ,
                           thirds ? "Third-octave band" : "Octave band"};
    const tr_axis time = {TR_AXIS_SECONDS, 0.0, fmax(1.05 * longest_s, SHORTEST_S), "Decay time"};
    tr_chart chart = tr_chart_titled(cr, cell, "Decay time by band", bands, tr_axis_rounded(time));

    tr_chart_grid(&chart);
    if (longest_s > 0.0) {
        draw_key(&chart, study, any_uncertain);
    } else {
        tr_chart_key(&chart, (tr_plot_pen){0}, "No band has a decay that can be measured");
    }
    for (size_t i = 0; i < count; ++i) {
        draw_series(&chart, &lines[i]);
    }
    tr_chart_frame(&chart);
}
