/* A least-squares line, gathered point by point. All zeros is a fit with no points. */
#ifndef TR_ACOUSTICS_SIGNAL_REGRESSION_H
#define TR_ACOUSTICS_SIGNAL_REGRESSION_H

#include <math.h>

typedef struct {
    double count;
    double mean_x;
    double mean_y;
    double xx; /* sums of products about the means */
    double xy;
    double yy;
} tr_regression;

/* Adds `count` points on a straight line, one apart in x, whose middle is at (x, y). */
static inline void tr_regression_add_run(tr_regression *fit, double x, double y, double count,
                                         double slope)
{
    const double share = count / (fit->count + count);
    const double between = fit->count * share;
    const double within = count * (count * count - 1.0) / 12.0;
    const double dx = x - fit->mean_x;
    const double dy = y - fit->mean_y;

    fit->count += count;
    fit->mean_x += share * dx;
    fit->mean_y += share * dy;
    fit->xx += between * dx * dx + within;
    fit->xy += between * dx * dy + within * slope;
    fit->yy += between * dy * dy + within * slope * slope;
}

static inline void tr_regression_add(tr_regression *fit, double x, double y)
{
    tr_regression_add_run(fit, x, y, 1.0, 0.0);
}

/* 0 with fewer than two points. */
static inline double tr_regression_slope(const tr_regression *fit)
{
    return fit->xx > 0.0 ? fit->xy / fit->xx : 0.0;
}

static inline double tr_regression_at(const tr_regression *fit, double x)
{
    return fit->mean_y + tr_regression_slope(fit) * (x - fit->mean_x);
}

/* The sum of the squared distances from the line. */
static inline double tr_regression_residue(const tr_regression *fit)
{
    return fmax(fit->yy - tr_regression_slope(fit) * fit->xy, 0.0);
}

#endif
