#include "acoustics/iso3382/schroeder.h"

#include "acoustics/signal/regression.h"
#include "base/maths.h"

static const double LEAST_FALL_DB = 0.01; /* over the span: less is a step between two echoes */

tr_decay_span tr_decay_span_of(tr_figure_id id)
{
    static const tr_decay_span spans[TR_DECAY_TIMES] = {
        [TR_FIGURE_EDT] = {0.0, -10.0},
        [TR_FIGURE_T20] = {-5.0, -25.0},
        [TR_FIGURE_T30] = {-5.0, -35.0},
    };

    return spans[id];
}

/* Adds those frames of the piece after `knot` that lie in the span. */
static void add_piece(const tr_schroeder *curve, size_t knot, tr_decay_span span,
                      tr_regression *fit)
{
    const double frames = (double)(curve->frame[knot + 1] - curve->frame[knot]);
    const double start_db = curve->level_db[knot];
    const double end_db = curve->level_db[knot + 1];
    const double slope = (end_db - start_db) / frames;
    const double first = start_db > span.top_db ? ceil((span.top_db - start_db) / slope) : 0.0;
    const double last = end_db < span.bottom_db
                            ? fmin(floor((span.bottom_db - start_db) / slope), frames - 1.0)
                            : frames - 1.0;
    const double middle = 0.5 * (first + last);

    if (first <= last) {
        tr_regression_add_run(fit, (double)curve->frame[knot] + middle, start_db + slope * middle,
                              last - first + 1.0, slope);
    }
}

tr_decay_fit tr_schroeder_fit(const tr_schroeder *curve, tr_decay_span span)
{
    tr_regression fit = {0};
    size_t knot = 0;

    for (; knot + 1 < curve->count && curve->level_db[knot] >= span.bottom_db; ++knot) {
        if (curve->level_db[knot + 1] <= span.top_db) {
            add_piece(curve, knot, span, &fit);
        }
    }

    const double slope = tr_regression_slope(&fit);

    if (curve->level_db[knot] >= span.bottom_db || -slope * fit.count < LEAST_FALL_DB) {
        return (tr_decay_fit){.found = false};
    }
    return (tr_decay_fit){
        .found = true,
        .line =
            {
                .level_db = tr_regression_at(&fit, 0.0),
                .slope_db_per_s = slope * curve->rate_hz,
                .from_s = (fit.mean_x - 0.5 * (fit.count - 1.0)) / curve->rate_hz,
                .to_s = (fit.mean_x + 0.5 * (fit.count - 1.0)) / curve->rate_hz,
            },
        .time_s = -60.0 / (slope * curve->rate_hz),
        .crookedness = tr_regression_residue(&fit) / fit.yy,
        .coverage = -slope * fit.count / (span.top_db - span.bottom_db),
    };
}
