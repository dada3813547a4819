#include "report/plot/chart.h"

#include "base/maths.h"

#include <stdio.h>

enum {
    MAX_TICKS = 48,
    MOST_STEPS = 8,
    TICK_TEXT_SIZE = 24,
};

/* In points. */
static const double LEFT_MARGIN = 42.0;
static const double RIGHT_MARGIN = 8.0;
static const double TOP_MARGIN = 32.0;
static const double BOTTOM_MARGIN = 32.0;
static const double LANE_GAP = 7.0;
static const double KEY_RISE = 10.0;
static const double KEY_SAMPLE = 15.0;
static const double KEY_GAP = 3.5;
static const double LABEL_RISE = 5.0;
static const double TICK_LENGTH = 2.5;
static const double POINTS_PER_STEP = 17.0; /* the least room between numbers */
static const double FAR_OFF = 20.0;         /* areas away; cairo's coordinates have a limit */

static const double LONGEST_IN_MS_S = 0.6;
static const double SLACK = 1e-9;

static const tr_type TITLE = {.size = 9.5, .colour = TR_INK, .bold = true};
static const tr_plot_pen FRAME = {.colour = TR_FAINT_INK, .width = 0.6};
static const tr_plot_pen GRIDS[] = {{.colour = TR_FINE_GRID, .width = 0.5},
                                    {.colour = TR_GRID, .width = 0.5}};

typedef struct {
    size_t count;
    double at[MAX_TICKS];
    char text[MAX_TICKS][TICK_TEXT_SIZE]; /* "" for a minor tick */
} ticks;

static bool is_logarithmic(const tr_axis *axis)
{
    return axis->kind == TR_AXIS_HERTZ || axis->kind == TR_AXIS_OCTAVES;
}

static bool is_in_ms(const tr_axis *axis)
{
    return axis->kind == TR_AXIS_SECONDS && fmax(axis->high, -axis->low) <= LONGEST_IN_MS_S;
}

/* 1, 2 or 5 times a power of ten. */
static double round_step(const tr_axis *axis, double most_steps)
{
    const double least = (axis->high - axis->low) / most_steps * (1.0 - SLACK);
    const double decade = pow(10.0, floor(log10(least)));
    const double digit = least / decade;

    return decade * (digit <= 2.0 ? 2.0 : (digit <= 5.0 ? 5.0 : 10.0));
}

tr_axis tr_axis_rounded(tr_axis axis)
{
    const double step = round_step(&axis, MOST_STEPS);

    axis.low = step * floor(axis.low / step + SLACK);
    axis.high = step * ceil(axis.high / step - SLACK);
    return axis;
}

static double share_along(const tr_axis *axis, double value)
{
    const double share = is_logarithmic(axis) ? log(value / axis->low) / log(axis->high / axis->low)
                                              : (value - axis->low) / (axis->high - axis->low);

    return tr_clamp(share, -FAR_OFF, FAR_OFF);
}

static void add_tick(ticks *marks, const tr_axis *axis, double at, bool numbered)
{
    const double share = share_along(axis, at);
    const bool kilo = is_logarithmic(axis) && at >= 1e3;
    const double shown = fabs(at) * (is_in_ms(axis) ? 1e3 : (kilo ? 1e-3 : 1.0));

    if (marks->count < MAX_TICKS && share >= -SLACK && share <= 1.0 + SLACK) {
        marks->at[marks->count] = at;
        if (numbered) {
            snprintf(marks->text[marks->count], TICK_TEXT_SIZE, "%s%g%s", at < 0.0 ? "−" : "",
                     shown, kilo ? "k" : "");
        }
        ++marks->count;
    }
}

static ticks ticks_of(const tr_axis *axis, double length)
{
    static const double octaves_hz[] = {63, 125, 250, 500, 1000, 2000, 4000, 8000};
    static const double decades_hz[] = {1e1, 1e2, 1e3, 1e4};
    const double most_steps = tr_clamp(length / POINTS_PER_STEP, 3.0, MOST_STEPS + 2);
    ticks marks = {0};

    if (axis->kind == TR_AXIS_OCTAVES) {
        for (size_t i = 0; i < TR_COUNT(octaves_hz); ++i) {
            add_tick(&marks, axis, octaves_hz[i], true);
        }
    } else if (axis->kind == TR_AXIS_HERTZ) {
        const bool ample = length * log(10.0 / 9.0) / log(axis->high / axis->low) > POINTS_PER_STEP;

        for (size_t i = 0; i < TR_COUNT(decades_hz); ++i) {
            for (int digit = 1; digit < 10; ++digit) {
                const bool roomy = most_steps > MOST_STEPS && (digit == 2 || digit == 5);

                add_tick(&marks, axis, digit * decades_hz[i], digit == 1 || roomy || ample);
            }
        }
    } else {
        /* Around zero, a step of half the axis would leave no number but zero. */
        const double step =
            round_step(axis, axis->low == -axis->high ? fmax(most_steps, 5.0) : most_steps);

        for (int i = 0; i <= 2 * MOST_STEPS; ++i) {
            add_tick(&marks, axis, (floor(axis->low / step) + i) * step, true);
        }
    }
    return marks;
}

double tr_chart_x(const tr_chart *chart, double x)
{
    return chart->area.x + chart->area.width * share_along(&chart->x, x);
}

double tr_chart_y(const tr_chart *chart, double y)
{
    return chart->area.y + chart->area.height * (1.0 - share_along(&chart->y, y));
}

tr_chart tr_chart_titled(cairo_t *cr, tr_box cell, const char *title, tr_axis x, tr_axis y)
{
    const tr_box area = {cell.x + LEFT_MARGIN, cell.y + TOP_MARGIN,
                         cell.width - LEFT_MARGIN - RIGHT_MARGIN,
                         cell.height - TOP_MARGIN - BOTTOM_MARGIN};

    tr_canvas_text(cr, TITLE, area.x, cell.y + TITLE.size, title);
    return (tr_chart){.cr = cr,
                      .area = area,
                      .x = x,
                      .y = y,
                      .label_y = area.y + 0.5 * area.height,
                      .key_x = area.x};
}

tr_chart tr_chart_lane(const tr_chart *chart, size_t index, size_t count)
{
    const double pitch = (chart->area.height + LANE_GAP) / (double)count;
    tr_chart lane = *chart;

    lane.area.y += (double)index * pitch;
    lane.area.height = pitch - LANE_GAP;
    if (index + 1 < count) {
        lane.x.label = NULL;
        lane.label_y = (double)NAN;
    }
    return lane;
}

void tr_chart_name(const tr_chart *chart, uint32_t colour, const char *name)
{
    const tr_type type = {.size = 7.0,
                          .colour = colour,
                          .bold = true,
                          .anchor = 1.0,
                          .most_width = 0.7 * chart->area.width};

    tr_canvas_text(chart->cr, type, chart->area.x + chart->area.width - 0.7 * type.size,
                   chart->area.y + type.size, name);
}

void tr_chart_mark(const tr_chart *chart, tr_plot_pen pen, double x, double y, const char *label)
{
    tr_canvas_marker(chart->cr, pen, tr_chart_x(chart, x), tr_chart_y(chart, y));
    tr_canvas_text(chart->cr, (tr_type){.size = 7.0, .colour = TR_INK, .upright = true},
                   tr_chart_x(chart, x), tr_chart_y(chart, y) - LABEL_RISE, label);
}

void tr_chart_key(tr_chart *chart, tr_plot_pen pen, const char *words)
{
    const double y = chart->area.y - KEY_RISE;
    const bool has_sample = pen.width > 0.0 || pen.marker != TR_MARKER_NONE;
    const double sample = pen.width > 0.0 ? KEY_SAMPLE : 0.4 * KEY_SAMPLE;

    if (has_sample) {
        tr_canvas_line(chart->cr, pen, chart->key_x, y, chart->key_x + sample, y);
        tr_canvas_marker(chart->cr, pen, chart->key_x + 0.5 * sample, y);
        chart->key_x += sample + KEY_GAP;
    }

    const tr_type type = {.size = 7.0, .colour = TR_FAINT_INK};

    chart->key_x += tr_canvas_text(chart->cr, type, chart->key_x, y, words) + 2.5 * KEY_GAP;
}

void tr_chart_grid(const tr_chart *chart)
{
    const tr_box area = chart->area;
    const ticks across = ticks_of(&chart->x, area.width);
    const ticks up = ticks_of(&chart->y, area.height);

    for (size_t i = 0; i < across.count; ++i) {
        const double x = tr_chart_x(chart, across.at[i]);

        tr_canvas_line(chart->cr, GRIDS[*across.text[i] != 0], x, area.y, x, area.y + area.height);
    }
    for (size_t i = 0; i < up.count; ++i) {
        const double y = tr_chart_y(chart, up.at[i]);

        tr_canvas_line(chart->cr, GRIDS[*up.text[i] != 0], area.x, y, area.x + area.width, y);
    }
}

static void draw_label(cairo_t *cr, const tr_axis *axis, bool upright, double x, double y)
{
    const char *const time_unit = is_in_ms(axis) ? " (ms)" : " (s)";
    const char *const other_unit = is_logarithmic(axis) ? " (Hz)" : "";
    const tr_type type = {.size = 8.0, .colour = TR_INK, .anchor = 0.5, .upright = upright};

    tr_canvas_text(
        cr, type, x, y,
        tr_format("%s%s", axis->label, axis->kind == TR_AXIS_SECONDS ? time_unit : other_unit)
            .text);
}

void tr_chart_bottom_axis(const tr_chart *chart)
{
    const ticks marks = ticks_of(&chart->x, chart->area.width);
    const double y = chart->area.y + chart->area.height;
    const tr_type type = {.size = 7.5, .colour = TR_INK, .anchor = 0.5};

    for (size_t i = 0; i < marks.count; ++i) {
        const double x = tr_chart_x(chart, marks.at[i]);

        tr_canvas_line(chart->cr, FRAME, x, y, x, y + TICK_LENGTH * (*marks.text[i] ? 1.0 : 0.5));
        tr_canvas_text(chart->cr, type, x, y + TICK_LENGTH + 0.8 * type.size, marks.text[i]);
    }
    draw_label(chart->cr, &chart->x, false, chart->area.x + 0.5 * chart->area.width,
               y + 0.65 * BOTTOM_MARGIN);
}

static void draw_left_axis(const tr_chart *chart)
{
    const ticks marks = ticks_of(&chart->y, chart->area.height);
    const double x = chart->area.x;
    double widest = 0.0;
    const tr_type type = {.size = 7.5, .colour = TR_INK, .anchor = 1.0};

    for (size_t i = 0; i < marks.count; ++i) {
        const double y = tr_chart_y(chart, marks.at[i]);

        tr_canvas_line(chart->cr, FRAME, x, y, x - TICK_LENGTH * (*marks.text[i] ? 1.0 : 0.5), y);
        widest =
            fmax(widest, tr_canvas_text(chart->cr, type, x - 2.0 * TICK_LENGTH, y, marks.text[i]));
    }
    if (!isnan(chart->label_y)) {
        draw_label(chart->cr, &chart->y, true, x - fmax(widest, 3.0 * type.size) - 1.6 * type.size,
                   chart->label_y);
    }
}

void tr_chart_frame(const tr_chart *chart)
{
    tr_canvas_use(chart->cr, FRAME);
    cairo_rectangle(chart->cr, chart->area.x, chart->area.y, chart->area.width, chart->area.height);
    cairo_stroke(chart->cr);
    if (chart->x.label) {
        tr_chart_bottom_axis(chart);
    }
    draw_left_axis(chart);
}

void tr_chart_curve(const tr_chart *chart, tr_plot_pen pen, const double *x, const double *y,
                    size_t count)
{
    cairo_save(chart->cr);
    cairo_rectangle(chart->cr, chart->area.x, chart->area.y, chart->area.width, chart->area.height);
    cairo_clip(chart->cr);
    tr_canvas_use(chart->cr, pen);
    for (size_t i = 0; i < count; ++i) {
        if (isnan(y[i])) {
            cairo_new_sub_path(chart->cr);
        } else {
            cairo_line_to(chart->cr, tr_chart_x(chart, x[i]), tr_chart_y(chart, y[i]));
        }
    }
    cairo_stroke(chart->cr);
    cairo_restore(chart->cr);
}

void tr_chart_segment(const tr_chart *chart, tr_plot_pen pen, double x0, double y0, double x1,
                      double y1)
{
    tr_chart_curve(chart, pen, (const double[]){x0, x1}, (const double[]){y0, y1}, 2);
}
