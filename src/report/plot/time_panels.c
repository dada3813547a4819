#include "report/plot/panels.h"

#include "base/maths.h"

enum {
    POINTS = 900, /* across a panel: more than its pixels */
    MAX_LANES = 2,
};

static const double DEEPEST_DB = -100.0;
static const double SHALLOWEST_DB = -40.0;
static const double QUIET_DB = -65.0;     /* where the time axis leaves a decay that goes on */
static const double INVISIBLE_DB = -25.0; /* and where the waveform does, which is then a line */
static const double SHORTEST_SPAN_S = 0.005;
static const double HEADROOM = 1.08;
static const double LEAD_SHARE = 0.025;
static const double TRAIL_SHARE = 0.2;
static const double ENERGY_TRANSPARENCY = 0.65;
static const double SCHROEDER_WIDTH = 1.7; /* in points */
static const double ECHO_ROW_HEIGHT = 9.5;

static const tr_dash FIT_DASHES[TR_DECAY_TIMES] = {[TR_FIGURE_EDT] = TR_DASH_DOTS,
                                                   [TR_FIGURE_T20] = TR_DASH_SHORT,
                                                   [TR_FIGURE_T30] = TR_DASH_LONG};

/* Two extremes a point. A line through them fills a dense signal, and follows a sparse one. */
typedef struct {
    size_t count;
    double time_s[2 * POINTS];
    double value[2 * POINTS];
} envelope;

/* Until a little after the Schroeder curve has fallen to `level_db`, and past any loud echo. */
static double span_s(const tr_decay_curve *curve, double level_db)
{
    size_t loud = 0;

    while (loud < curve->schroeder_points && curve->schroeder_db[loud] > level_db) {
        ++loud;
    }
    loud = tr_max_size(loud, tr_points_to_last_echo(curve, level_db));
    return curve->step_s * fmin((1.0 + TRAIL_SHARE) * (double)loud,
                                (1.0 + LEAD_SHARE) * (double)curve->energy_points);
}

static tr_axis time_axis_to(const tr_plot_page *page, double level_db)
{
    double longest_s = SHORTEST_SPAN_S;

    for (size_t i = 0; i < page->traces; ++i) {
        const tr_echoes *const echoes = page->trace[i].echoes;

        longest_s = fmax(longest_s, span_s(page->trace[i].curve, level_db));
        if (echoes->count > 0) {
            longest_s = fmax(longest_s, HEADROOM * echoes->echo[echoes->count - 1].delay_s);
        }
    }
    return (tr_axis){TR_AXIS_SECONDS, -LEAD_SHARE * longest_s, longest_s, "Time from the onset"};
}

tr_axis tr_time_axis(const tr_plot_page *page)
{
    return time_axis_to(page, QUIET_DB);
}

/* Adds a value to the point that `time_s` falls on. Times come in order. */
static void enclose(envelope *shape, const tr_axis *time, double time_s, double value)
{
    const double point_s = (time->high - time->low) / (POINTS - 1);

    if (shape->count == 0 || (time_s >= shape->time_s[shape->count - 1] + point_s &&
                              shape->count < TR_COUNT(shape->value))) {
        shape->time_s[shape->count] = shape->time_s[shape->count + 1] = time_s;
        shape->value[shape->count] = shape->value[shape->count + 1] = value;
        shape->count += 2;
    }
    shape->value[shape->count - 2] = fmax(shape->value[shape->count - 2], value);
    shape->value[shape->count - 1] = fmin(shape->value[shape->count - 1], value);
}

static void enclose_samples(const tr_plot_trace *trace, const tr_axis *time, envelope *shape)
{
    const tr_audio *const audio = trace->audio;
    const size_t onset = trace->curve->onset;
    const size_t start = onset - tr_min_size(onset, tr_frames(-time->low, audio->rate_hz));
    const size_t end = tr_min_size(audio->frames, onset + tr_frames(time->high, audio->rate_hz));
    const size_t first = trace->channel == TR_ALL_CHANNELS ? 0 : trace->channel;
    const size_t last = trace->channel == TR_ALL_CHANNELS ? audio->channels - 1 : trace->channel;

    *shape = (envelope){0};
    for (size_t i = start; i < end; ++i) {
        for (size_t c = first; c <= last; ++c) {
            enclose(shape, time, ((double)i - (double)onset) / audio->rate_hz,
                    (double)audio->samples[c][i]);
        }
    }
}

/* The trace to draw as number `turn`: longer ones go behind shorter ones. */
static const tr_plot_trace *trace_in_turn(const tr_plot_page *page, size_t turn)
{
    const bool lengthened =
        page->kind == TR_TRACES_PAIR &&
        span_s(page->trace[1].curve, QUIET_DB) > span_s(page->trace[0].curve, QUIET_DB);

    return &page->trace[page->kind == TR_TRACES_PAIR && !lengthened ? turn
                                                                    : page->traces - 1 - turn];
}

static tr_axis amplitude_axis(const tr_plot_trace *traces, size_t count, const tr_axis *time)
{
    envelope shape;
    double peak = 0.0;

    for (size_t t = 0; t < count; ++t) {
        enclose_samples(&traces[t], time, &shape);
        for (size_t i = 0; i < shape.count; ++i) {
            peak = fmax(peak, fabs(shape.value[i]));
        }
    }
    return (tr_axis){TR_AXIS_LINEAR, -HEADROOM * peak, HEADROOM * peak, "Amplitude"};
}

/* Channels and files would hide each other, so each has a lane. A pair is overlaid. */
void tr_draw_waveform(cairo_t *cr, tr_box cell, const tr_plot_page *page)
{
    const bool overlaid = page->kind == TR_TRACES_PAIR;
    const size_t lanes = overlaid ? 1 : tr_min_size(page->traces, MAX_LANES);
    const tr_axis time = time_axis_to(page, INVISIBLE_DB);
    const tr_chart chart = tr_chart_titled(cr, cell, "Waveform", time,
                                           amplitude_axis(page->trace, page->traces, &time));

    for (size_t i = 0; i < lanes; ++i) {
        tr_chart lane = tr_chart_lane(&chart, i, lanes);

        if (page->kind == TR_TRACES_FILES) {
            lane.y = amplitude_axis(&page->trace[i], 1, &time);
        }
        tr_chart_grid(&lane);
        for (size_t turn = 0; turn < (overlaid ? page->traces : 1); ++turn) {
            const tr_plot_trace *const trace =
                overlaid ? trace_in_turn(page, turn) : &page->trace[i];
            envelope shape;

            enclose_samples(trace, &time, &shape);
            tr_chart_curve(&lane, (tr_plot_pen){.colour = trace->colour, .width = 0.7},
                           shape.time_s, shape.value, shape.count);
        }
        if (lanes > 1) {
            tr_chart_name(&lane, page->trace[i].colour, page->trace[i].name.text);
        }
        tr_chart_frame(&lane);
    }
}

static void draw_energy(const tr_chart *chart, const tr_plot_trace *trace)
{
    const tr_decay_curve *const curve = trace->curve;
    envelope shape = {0};

    for (size_t i = 0;
         i < curve->energy_points && (double)i * curve->step_s <= chart->x.high + curve->step_s;
         ++i) {
        enclose(&shape, &chart->x, (double)i * curve->step_s,
                fmax(curve->energy_db[i], 2.0 * chart->y.low));
    }
    tr_chart_curve(chart, (tr_plot_pen){trace->colour, 0.8, .transparency = ENERGY_TRANSPARENCY},
                   shape.time_s, shape.value, shape.count);
}

static void draw_schroeder(const tr_chart *chart, const tr_plot_trace *trace)
{
    const tr_decay_curve *const curve = trace->curve;
    const size_t stride = 1 + (size_t)(chart->x.high / curve->step_s) / POINTS;
    envelope line = {0};

    for (size_t i = 0; i < curve->schroeder_points && line.count <= POINTS; i += stride) {
        line.time_s[line.count] = (double)i * curve->step_s;
        line.value[line.count++] = curve->schroeder_db[i];
    }
    tr_chart_curve(chart, (tr_plot_pen){trace->colour, .width = SCHROEDER_WIDTH}, line.time_s,
                   line.value, line.count);
}

tr_plot_pen tr_fit_pen(tr_figure_id id)
{
    return (tr_plot_pen){.colour = TR_INK, .width = 0.7, .dash = FIT_DASHES[id]};
}

/* EDT is drawn a little past its range, and T20 and T30 down the whole panel. */
void tr_draw_fit(const tr_chart *chart, const tr_band_figures *figures, tr_figure_id id)
{
    const tr_decay_line *const line = &figures->line[id];
    const double floor_s = (chart->y.low - line->level_db) / line->slope_db_per_s;
    const double end_s = fmin(id == TR_FIGURE_EDT ? 0.5 * floor_s : floor_s, chart->x.high);

    tr_chart_segment(chart, tr_fit_pen(id), 0.0, line->level_db, end_s,
                     line->level_db + line->slope_db_per_s * end_s);
}

/* Of the first trace alone, as more lines would hide the curves. */
static void draw_fits(tr_chart *chart, const tr_plot_page *page)
{
    const tr_band_figures *const figures = &page->trace[0].figures.broadband;

    for (tr_figure_id id = TR_FIGURE_EDT; id <= TR_FIGURE_T30; ++id) {
        if (figures->figure[id].grade != TR_GRADE_MISSING) {
            tr_draw_fit(chart, figures, id);
            tr_chart_key(
                chart, tr_fit_pen(id),
                tr_format(page->traces > 1 ? "%s of the first" : "%s", tr_figure_styles[id].title)
                    .text);
        }
    }
}

/* A marker over each echo, and a label for the loudest in the corner that a decay leaves free. */
static void draw_echoes(const tr_chart *chart, const tr_plot_trace *trace, double label_y)
{
    const tr_plot_pen pen = {trace->colour, 0.6, .dash = TR_DASH_DOTS,
                             .marker = TR_MARKER_TRIANGLE};
    const tr_type type = {.size = 7.0, .colour = trace->colour, .bold = true, .anchor = 1.0};
    const tr_echo *loudest = trace->echoes->echo;

    for (size_t i = 0; i < trace->echoes->count; ++i) {
        const tr_echo *const echo = &trace->echoes->echo[i];
        const double x = tr_chart_x(chart, echo->delay_s);

        tr_canvas_line(chart->cr, pen, x, chart->area.y, x, chart->area.y + chart->area.height);
        tr_canvas_marker(chart->cr, pen, x, chart->area.y);
        loudest = echo->level_db > loudest->level_db ? echo : loudest;
    }
    tr_canvas_text(chart->cr, type, chart->area.x + chart->area.width - type.size, label_y,
                   tr_format("%s %.0f ms, %.1f dB",
                             trace->echoes->count > 1 ? "Loudest echo:" : "Echo:",
                             1e3 * loudest->delay_s, loudest->level_db)
                       .text);
}

static tr_axis level_axis(const tr_plot_page *page)
{
    double low_db = SHALLOWEST_DB;

    for (size_t t = 0; t < page->traces; ++t) {
        const tr_decay_curve *const curve = page->trace[t].curve;

        low_db = fmin(
            low_db, fmin(curve->noise_db - 10.0, curve->schroeder_db[curve->schroeder_points - 1]));
    }
    return (tr_axis){TR_AXIS_LINEAR, fmax(10.0 * floor(low_db / 10.0), DEEPEST_DB), 3.0,
                     "Level (dB)"};
}

void tr_draw_decay(cairo_t *cr, tr_box cell, const tr_plot_page *page)
{
    tr_chart chart =
        tr_chart_titled(cr, cell, "Energy-time curve and decay", page->time, level_axis(page));
    const uint32_t key_colour = page->traces == 1 ? page->trace[0].colour : TR_FAINT_INK;

    tr_chart_key(&chart, (tr_plot_pen){key_colour, 4.0, .transparency = ENERGY_TRANSPARENCY},
                 "Energy");
    tr_chart_key(&chart, (tr_plot_pen){key_colour, .width = SCHROEDER_WIDTH}, "Schroeder");
    tr_chart_grid(&chart);
    for (size_t turn = 0; turn < page->traces; ++turn) {
        draw_energy(&chart, trace_in_turn(page, turn));
    }
    for (size_t turn = 0; turn < page->traces; ++turn) {
        draw_schroeder(&chart, trace_in_turn(page, turn));
    }
    draw_fits(&chart, page);
    for (size_t t = 0, marked = 0; t < page->traces; ++t) {
        if (page->trace[t].echoes->count > 0) {
            draw_echoes(&chart, &page->trace[t], chart.area.y + ECHO_ROW_HEIGHT * (double)++marked);
        }
    }
    tr_chart_frame(&chart);
}
