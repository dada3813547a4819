#include "dsp/effects/fdn_filters.h"

#include "dsp/effects/vector.h"

_Static_assert(TR_LANES == 4, "the transposition is of four vectors");

/* Of TR_LANES lines. */
typedef struct {
    tr_lanes values[TR_FDN_COEFFICIENTS];
    tr_lanes steps[TR_FDN_COEFFICIENTS];
    tr_lanes shelf;
    tr_lanes output;
} filter_group;

tr_fdn_filters tr_fdn_filters_at(double rate_hz)
{
    return (tr_fdn_filters){.start_share = tr_glide_at(0.0F, TR_GLIDE_S, rate_hz)};
}

void tr_fdn_filters_set(tr_fdn_filters *filters, const tr_fdn_filter wanted[TR_FDN_LINES],
                        bool at_once)
{
    const float share = filters->start_share.value;

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        const tr_fdn_filter filter = wanted[line];
        const double values[TR_FDN_COEFFICIENTS] = {
            [TR_FDN_SHELF_POLE] = filter.shelf_pole,
            [TR_FDN_LIFT] = filter.lift,
            [TR_FDN_GAIN] = filter.loss.gain * (1.0 - filter.loss.pole),
            [TR_FDN_POLE] = filter.loss.pole,
        };

        for (size_t k = 0; k < TR_FDN_COEFFICIENTS; ++k) {
            float *const start = &filters->starts[k][line];
            float *const target = &filters->targets[k][line];

            *start = *target + share * (*start - *target);
            *target = (float)values[k];
        }
    }
    if (!at_once) {
        tr_glide_fade_out(&filters->start_share);
    }
}

void tr_fdn_filters_clear(tr_fdn_filters *filters)
{
    memset(filters->shelf_states, 0, sizeof filters->shelf_states);
    memset(filters->loss_states, 0, sizeof filters->loss_states);
}

/* Compilers turn each of these into one shuffle. */
static inline void transpose(tr_lanes rows[TR_LANES])
{
    const tr_lanes a = {rows[0][0], rows[1][0], rows[0][1], rows[1][1]};
    const tr_lanes b = {rows[2][0], rows[3][0], rows[2][1], rows[3][1]};
    const tr_lanes c = {rows[0][2], rows[1][2], rows[0][3], rows[1][3]};
    const tr_lanes d = {rows[2][2], rows[3][2], rows[2][3], rows[3][3]};

    rows[0] = (tr_lanes){a[0], a[1], b[0], b[1]};
    rows[1] = (tr_lanes){a[2], a[3], b[2], b[3]};
    rows[2] = (tr_lanes){c[0], c[1], d[0], d[1]};
    rows[3] = (tr_lanes){c[2], c[3], d[2], d[3]};
}

static inline tr_lanes filter_frame(filter_group *group, tr_lanes input, bool gliding)
{
    tr_lanes *const values = group->values;

    group->shelf =
        values[TR_FDN_SHELF_POLE] * group->shelf + (1.0F - values[TR_FDN_SHELF_POLE]) * input;
    group->output = values[TR_FDN_POLE] * group->output +
                    values[TR_FDN_GAIN] * (input + values[TR_FDN_LIFT] * group->shelf);
    for (size_t k = 0; gliding && k < TR_FDN_COEFFICIENTS; ++k) {
        values[k] += group->steps[k];
    }
    return group->output;
}

/* A filter depends on its last frame, so here the lanes are lines, and elsewhere frames. */
static inline void run_group(filter_group *group, const float *const in[TR_LANES],
                             float out[TR_LANES][TR_SPAN], bool gliding)
{
    for (size_t i = 0; i < TR_SPAN; i += TR_LANES) {
        tr_lanes tile[TR_LANES];

        for (size_t line = 0; line < TR_LANES; ++line) {
            tile[line] = tr_lanes_load(in[line] + i);
        }
        transpose(tile);
        for (size_t frame = 0; frame < TR_LANES; ++frame) {
            tile[frame] = filter_frame(group, tile[frame], gliding);
        }
        transpose(tile);
        for (size_t line = 0; line < TR_LANES; ++line) {
            tr_lanes_store(out[line] + i, tile[line]);
        }
    }
}

void tr_fdn_filters_run(tr_fdn_filters *filters, const float *const in[TR_FDN_LINES],
                        tr_fdn_span *out)
{
    const tr_ramp share = tr_ramp_next(&filters->start_share);

    for (size_t first = 0; first < TR_FDN_LINES; first += TR_LANES) {
        filter_group group;

        group.shelf = tr_lanes_load(&filters->shelf_states[first]);
        group.output = tr_lanes_load(&filters->loss_states[first]);
        for (size_t k = 0; k < TR_FDN_COEFFICIENTS; ++k) {
            const tr_lanes target = tr_lanes_load(&filters->targets[k][first]);
            const tr_lanes way = tr_lanes_load(&filters->starts[k][first]) - target;

            group.values[k] = target + share.start * way;
            group.steps[k] = share.step * way;
        }
        if (share.step == 0.0F) {
            run_group(&group, &in[first], &out->lines[first], false);
        } else {
            run_group(&group, &in[first], &out->lines[first], true);
        }
        tr_lanes_store(&filters->shelf_states[first], group.shelf);
        tr_lanes_store(&filters->loss_states[first], group.output);
    }
}
