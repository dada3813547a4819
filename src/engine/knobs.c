#include "engine/knobs.h"

#include "base/maths.h"
#include "engine/ir.h"
#include "engine/outline.h"

#include <stdlib.h>

enum {
    FINE_STEPS = 100, /* over a knob's travel */
    MOST_STEPS = 1000,
};

static const char *why_no_time(const tr_patch *patch, tr_preset_param which)
{
    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_ir *const room = patch->nodes[i].ir;

        if (room && !room->decays) {
            return room->no_decay.message;
        }
    }
    return which == TR_PRESET_RT
               ? "no node of this preset follows RT"
               : "no node of this preset follows EDT; a response or the hall preset does";
}

static void fit_to_sound(tr_knob *knob, const tr_patch *patch, tr_preset_param which)
{
    const tr_node_traits times = tr_patch_times(patch);
    const bool is_rt = which == TR_PRESET_RT;
    const double own = is_rt ? times.own.rt_s : times.own.edt_s;

    if (isnan(own)) {
        knob->offered = false;
        knob->reason = why_no_time(patch, which);
        knob->value = (double)NAN;
        return;
    }

    knob->range.min = fmax(knob->range.min, is_rt ? times.least.rt_s : times.least.edt_s);
    knob->range.max = fmin(knob->range.max, is_rt ? times.most.rt_s : times.most.edt_s);
    knob->value =
        isnan(knob->value) ? own : tr_clamp(knob->value, knob->range.min, knob->range.max);
}

tr_knob tr_knob_of(const tr_patch *patch, tr_param_id id)
{
    const tr_param *const param = tr_patch_param(patch, id);
    tr_knob knob = {param, true, NULL, tr_patch_value(patch, id)->number, param->range};

    if (param->kind == TR_PARAM_LIST || param->kind == TR_PARAM_FILE) {
        knob.offered = false;
        knob.reason = "it is typed, not turned";
    } else if (param->kind == TR_PARAM_SWITCH) {
        knob.range = (tr_range){TR_UNIT_COUNT, 0, 1};
    } else if (param->kind == TR_PARAM_CHOICE) {
        size_t last = 0;

        while (param->choices[last + 1]) {
            ++last;
        }
        knob.range = (tr_range){TR_UNIT_COUNT, 0, (double)last};
    } else if (id.node == TR_PRESET && id.index <= TR_PRESET_EDT) {
        fit_to_sound(&knob, patch, (tr_preset_param)id.index);
    }
    return knob;
}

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

static double exact_value_at(const tr_knob *knob, double position)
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
    const double step =
        exact_value_at(knob, position + 1.0 / FINE_STEPS) - exact_value_at(knob, position);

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

    const double value = exact_value_at(knob, position);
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

const char *tr_knob_write(const tr_knob *knob, double value, char text[TR_QUANTITY_SIZE])
{
    return knob->param->kind == TR_PARAM_NUMBER ? tr_quantity_write(value, text)
                                                : tr_patch_show_number(knob->param, value, text);
}
