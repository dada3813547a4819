#include "report/plot/panels.h"

#include "base/maths.h"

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

static void draw_series(const tr_chart *chart, const tr_survey *survey, tr_figure_id id,
                        uint32_t colour)
{
    const double stagger =
        survey->positions > 1 ? STAGGER_OCTAVES * ((double)id - TR_FIGURE_T20) : 0.0;
    tr_plot_pen pen = FIGURE_PENS[id];
    double hz[TR_MAX_ROWS];
    double time_s[TR_MAX_ROWS];

    pen.colour = colour;
    for (size_t row = 0; row < survey->mean.rows; ++row) {
        hz[row] = survey->mean.nominal_hz[row] * exp2(stagger);
        time_s[row] = row > 0 ? survey->mean.figure[tr_row_start(row) + id].value : (double)NAN;
    }
    tr_chart_curve(chart, pen, hz, time_s, survey->mean.rows);
    for (size_t row = 1; row < survey->mean.rows; ++row) {
        const double spread_s = fmax(survey->deviation.figure[tr_row_start(row) + id].value, 0.0);

        if (!isnan(time_s[row])) {
            pen.hollow = survey->mean.figure[tr_row_start(row) + id].grade == TR_GRADE_UNCERTAIN;
            tr_chart_segment(chart, (tr_plot_pen){.colour = colour, .width = 0.6}, hz[row],
                             time_s[row] - spread_s, hz[row], time_s[row] + spread_s);
            tr_chart_mark(chart, pen, hz[row], time_s[row], "");
        }
    }
}

/* The longest time with its spread. Sets `any_uncertain` if one is so. */
static double longest_of(const tr_survey *survey, bool *any_uncertain)
{
    double longest_s = 0.0;

    for (size_t row = 1; row < survey->mean.rows; ++row) {
        for (size_t at = tr_row_start(row); at < tr_row_start(row) + TR_DECAY_TIMES; ++at) {
            longest_s = fmax(longest_s, survey->mean.figure[at].value +
                                            fmax(survey->deviation.figure[at].value, 0.0));
            *any_uncertain |= survey->mean.figure[at].grade == TR_GRADE_UNCERTAIN;
        }
    }
    return longest_s;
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
    bool any_uncertain = false;
    const double before_s = longest_of(&study->before.survey, &any_uncertain);
    const double longest_s = fmax(before_s, longest_of(&study->now.survey, &any_uncertain));
    const bool thirds = study->now.survey.mean.rows > 1 + TR_OCTAVE_BANDS;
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
    for (tr_figure_id id = TR_FIGURE_EDT; id <= TR_FIGURE_T30; ++id) {
        draw_series(&chart, &study->before.survey, id, tr_trace_colours[0]);
        draw_series(&chart, &study->now.survey, id,
                    study->before.files > 0 ? tr_trace_colours[1] : SHADES[id]);
    }
    tr_chart_frame(&chart);
}
