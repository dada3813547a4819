/* One panel of a plot: title, key, axes and grid, and drawing in the axes' own units. */
#ifndef TR_REPORT_PLOT_CHART_H
#define TR_REPORT_PLOT_CHART_H

#include "report/plot/canvas.h"

typedef enum {
    TR_AXIS_LINEAR,
    TR_AXIS_SECONDS, /* labelled in s or ms, whichever suits */
    TR_AXIS_HERTZ,   /* logarithmic, numbered as densely as there is room */
    TR_AXIS_OCTAVES, /* logarithmic, marked at the octave bands */
} tr_axis_kind;

typedef struct {
    tr_axis_kind kind;
    double low;
    double high;       /* above `low` */
    const char *label; /* with the unit, unless the kind gives one; NULL hides the numbers too */
} tr_axis;

typedef struct {
    cairo_t *cr;
    tr_box area; /* inside the axes */
    tr_axis x;
    tr_axis y;
    double label_y; /* the middle of the left label; NAN for none */
    double key_x;   /* where the next entry of the key goes */
} tr_chart;

/* A linear or time axis with its ends moved out to round numbers. */
tr_axis tr_axis_rounded(tr_axis axis);

/* Draws the title at the top of `cell`, and places the area below it and the key. */
tr_chart tr_chart_titled(cairo_t *cr, tr_box cell, const char *title, tr_axis x, tr_axis y);

/* One of `count` charts that share the area from top to bottom. They share the labels too. */
tr_chart tr_chart_lane(const tr_chart *chart, size_t index, size_t count);

/* Says in the top right corner what a lane shows. */
void tr_chart_name(const tr_chart *chart, uint32_t colour, const char *name);

/* Before the data, and after it. */
void tr_chart_grid(const tr_chart *chart);
void tr_chart_frame(const tr_chart *chart);

/* The part of the frame that is the bottom ticks, numbers and label. */
void tr_chart_bottom_axis(const tr_chart *chart);

/* Adds to the line under the title. A pen with no width and no marker gives words alone. */
void tr_chart_key(tr_chart *chart, tr_plot_pen pen, const char *words);

/* Places on the page. */
double tr_chart_x(const tr_chart *chart, double x);
double tr_chart_y(const tr_chart *chart, double y);

/* The pen's marker, with the label upright above it. */
void tr_chart_mark(const tr_chart *chart, tr_plot_pen pen, double x, double y, const char *label);

/* These are cut off at the axes. A NAN in `y` leaves a gap. */
void tr_chart_curve(const tr_chart *chart, tr_plot_pen pen, const double *x, const double *y,
                    size_t count);
void tr_chart_segment(const tr_chart *chart, tr_plot_pen pen, double x0, double y0, double x1,
                      double y1);

#endif
