#include "base/maths.h"
#include "report/plot/panels.h"

enum {
    POINTS = 600
};

static const double FINE_OCTAVES = 1.0 / 48.0;
static const double SMOOTH_OCTAVES = 1.0 / 6.0;
static const double WIDEST_RANGE_DB = 60.0;
static const double NARROWEST_RANGE_DB = 30.0;
static const double HEADROOM_DB = 3.0;
static const double SHORTEST_DELAY_S = 0.001;

/* Further under its peak than this, a response's delay is that of its noise. */
static const double DELAY_RANGE_DB = 40.0;

typedef struct {
    double hz[POINTS];
    double value[POINTS];
    double least;
    double most;
} series;

static series levels_of(const tr_plot_page *page, const tr_spectrum *spectrum, double octaves)
{
    const tr_axis *const axis = &page->frequency;
    series line = {.least = HUGE_VAL, .most = -HUGE_VAL};

    for (size_t i = 0; i < POINTS; ++i) {
        line.hz[i] = axis->low * pow(axis->high / axis->low, (double)i / (POINTS - 1));
        line.value[i] = tr_spectrum_level_db(spectrum, line.hz[i], octaves);
        line.least = fmin(line.least, line.value[i]);
        line.most = fmax(line.most, line.value[i]);
    }
    return line;
}

static void draw_series(const tr_chart *chart, tr_plot_pen pen, series line)
{
    tr_chart_curve(chart, pen, line.hz, line.value, POINTS);
}

static tr_plot_pen smooth_pen(uint32_t colour)
{
    return (tr_plot_pen){.colour = colour, .width = 1.3};
}

static tr_plot_pen fine_pen(uint32_t colour)
{
    return (tr_plot_pen){.colour = colour, .width = 0.5, .transparency = 0.62};
}

static bool has_mean(const tr_room_state *state)
{
    return state->files > 1 && state->response.positions > 1;
}

static tr_axis magnitude_axis(const tr_plot_page *page, double octaves)
{
    const tr_room_state *const states[] = {&page->study->before, &page->study->now};
    double least_db = HUGE_VAL;
    double most_db = -HUGE_VAL;
    double weakest_peak_db = HUGE_VAL;

    for (size_t t = 0; t < page->traces; ++t) {
        const series line = levels_of(page, &page->trace[t].spectrum, octaves);

        least_db = fmin(least_db, line.least);
        most_db = fmax(most_db, line.most);
        weakest_peak_db = fmin(weakest_peak_db, line.most);
    }
    for (size_t i = 0; i < TR_COUNT(states); ++i) {
        if (has_mean(states[i])) {
            most_db =
                fmax(most_db, levels_of(page, &states[i]->response.spectrum, SMOOTH_OCTAVES).most);
        }
    }

    const double middle_db = 0.5 * (least_db + most_db);

    return tr_axis_rounded((tr_axis){
        TR_AXIS_LINEAR,
        tr_clamp(least_db, weakest_peak_db - WIDEST_RANGE_DB, middle_db - 0.5 * NARROWEST_RANGE_DB),
        fmax(most_db + HEADROOM_DB, fmin(middle_db + 0.5 * NARROWEST_RANGE_DB, most_db + 10.0)),
        "Gain (dB)"});
}

static void draw_mean(tr_chart *chart, const tr_plot_page *page, const tr_room_state *state,
                      tr_dash dash)
{
    const tr_plot_pen pen = {.colour = TR_INK, .width = 1.8, .dash = dash};

    if (has_mean(state)) {
        tr_chart_key(chart, pen, state == &page->study->before ? "Mean before" : "Mean");
        draw_series(chart, pen, levels_of(page, &state->response.spectrum, SMOOTH_OCTAVES));
    }
}

void tr_draw_magnitude(cairo_t *cr, tr_box cell, const tr_plot_page *page)
{
    const bool with_fine = page->traces <= TR_SIDES;
    const uint32_t key_colour = page->traces == 1 ? page->trace[0].colour : TR_FAINT_INK;
    tr_chart chart =
        tr_chart_titled(cr, cell, "Magnitude response", page->frequency,
                        magnitude_axis(page, with_fine ? FINE_OCTAVES : SMOOTH_OCTAVES));

    tr_chart_key(&chart, smooth_pen(key_colour), "Smoothed over 1/6 octave");
    if (with_fine) {
        tr_chart_key(&chart, fine_pen(key_colour), "1/48 octave");
    }
    tr_chart_grid(&chart);
    for (size_t t = 0; with_fine && t < page->traces; ++t) {
        draw_series(&chart, fine_pen(page->trace[t].colour),
                    levels_of(page, &page->trace[t].spectrum, FINE_OCTAVES));
    }
    for (size_t t = page->traces; t-- > 0;) {
        draw_series(&chart, smooth_pen(page->trace[t].colour),
                    levels_of(page, &page->trace[t].spectrum, SMOOTH_OCTAVES));
    }
    draw_mean(&chart, page, &page->study->before, TR_DASH_SHORT);
    draw_mean(&chart, page, &page->study->now, TR_DASH_NONE);
    tr_chart_frame(&chart);
}

static series delays_of(const tr_plot_page *page, const tr_spectrum *spectrum)
{
    series line = levels_of(page, spectrum, SMOOTH_OCTAVES);

    for (size_t i = 0; i < POINTS; ++i) {
        line.value[i] = line.value[i] < line.most - DELAY_RANGE_DB
                            ? (double)NAN
                            : tr_spectrum_delay_s(spectrum, line.hz[i], SMOOTH_OCTAVES);
    }
    return line;
}

void tr_draw_group_delay(cairo_t *cr, tr_box cell, const tr_plot_page *page)
{
    tr_axis delay = {TR_AXIS_SECONDS, 0.0, SHORTEST_DELAY_S, "Delay"};

    for (size_t t = 0; t < page->traces; ++t) {
        const series line = delays_of(page, &page->trace[t].spectrum);

        for (size_t i = 0; i < POINTS; ++i) {
            delay.low = fmin(delay.low, line.value[i]);
            delay.high = fmax(delay.high, 1.05 * line.value[i]);
        }
    }

    const double low_s = delay.low;

    delay = tr_axis_rounded(delay);
    delay.low = fmax(delay.low, low_s - 0.03 * delay.high);

    tr_chart chart = tr_chart_titled(cr, cell, "Group delay", page->frequency, delay);

    tr_chart_key(&chart, (tr_plot_pen){0}, "Over 1/6 octave, within 40 dB of the highest gain");
    tr_chart_grid(&chart);
    for (size_t t = page->traces; t-- > 0;) {
        draw_series(&chart, smooth_pen(page->trace[t].colour),
                    delays_of(page, &page->trace[t].spectrum));
    }
    tr_chart_frame(&chart);
}
