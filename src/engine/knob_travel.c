#include "engine/knob_travel.h"

#include "base/maths.h"

#include <stdlib.h>

enum {
    FINE_STEPS = 100, /* over a knob's travel */
    MOST_STEPS = 1000,
};

double tr_knob_position(const tr_knob *knob, double value)
{
    const tr_range range = knob->range;

    if (!(range.max > range.min) || isnan(value)) {
        return 0.0;
    }
    value = tr_clamp(value, range.min, range.max);
    if (knob->param->curve == TR_CURVE_LOG) {
        return log(value / range.min) / log(range.max / range.min);
    }

    const double share = (value - range.min) / (range.max - range.min);

    return knob->param->curve == TR_CURVE_SQUARE ? sqrt(share) : share;
}

double tr_knob_exact_value_at(const tr_knob *knob, double position)
{
    const tr_range range = knob->range;

    if (knob->param->curve == TR_CURVE_LOG) {
        return range.min * pow(range.max / range.min, position);
    }
    return range.min + (range.max - range.min) *
                           (knob->param->curve == TR_CURVE_SQUARE ? position * position : position);
}

/* Round values lie `multiple` times ten to the `exponent` apart. */
typedef struct {
    double multiple;
    double exponent;
} grid;

/* The 1, 2 or 5 times a power of ten that is nearest to a fine step at `value`. */
static grid grid_at(const tr_knob *knob, double value)
{
    const double position = tr_knob_position(knob, value);
    const double step = tr_knob_exact_value_at(knob, position + 1.0 / FINE_STEPS) -
                        tr_knob_exact_value_at(knob, position);

    if (knob->range.unit == TR_UNIT_COUNT || !(step > 0.0)) {
        return (grid){1.0, 0.0};
    }

    const double exponent = floor(log10(step * M_SQRT2));
    const double leading = step / pow(10.0, exponent);

    return (grid){leading < M_SQRT2 ? 1.0 : (leading < sqrt(10.0) ? 2.0 : 5.0), exponent};
}

/* Dividing by a power of ten gives the double that typing the number would. */
static double grid_point(grid spacing, double index)
{
    const double scale = pow(10.0, fabs(spacing.exponent));
    const double digits = index * spacing.multiple + 0.0; /* never minus zero */

    return spacing.exponent < 0.0 ? digits / scale : digits * scale;
}

double tr_knob_value_at(const tr_knob *knob, double position)
{
    if (position <= 0.0 || position >= 1.0) {
        return position <= 0.0 ? knob->range.min : knob->range.max;
    }

    const double value = tr_knob_exact_value_at(knob, position);
    grid spacing = grid_at(knob, value);

    /* A pedal or a drag is finer than the keys. */
    spacing.multiple = 1.0;
    return tr_clamp(grid_point(spacing, round(value / grid_point(spacing, 1.0))), knob->range.min,
                    knob->range.max);
}

double tr_knob_stepped(const tr_knob *knob, int steps)
{
    const double direction = steps < 0 ? -1.0 : 1.0;
    double value = isnan(knob->value) ? knob->range.min : knob->value;

    for (int i = 0; i < MOST_STEPS && i < labs(steps); ++i) {
        /* The next point of the grid that lies strictly beyond the value. */
        const double nudged = value + direction * 1e-6 * grid_point(grid_at(knob, value), 1.0);
        const grid spacing = grid_at(knob, nudged);
        const double index = nudged / grid_point(spacing, 1.0);

        value = tr_clamp(grid_point(spacing, steps < 0 ? floor(index) : ceil(index)),
                         knob->range.min, knob->range.max);
    }
    return value;
}
