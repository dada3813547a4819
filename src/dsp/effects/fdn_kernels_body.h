/*
 * Compiled once for each instruction set. A filter depends on its last frame, so there the lanes of
 * a vector are lines. In the mixes and the delay lines they are frames.
 */
#ifndef TR_DSP_EFFECTS_FDN_KERNELS_BODY_H
#define TR_DSP_EFFECTS_FDN_KERNELS_BODY_H

#include "dsp/effects/fdn_kernels.h"
#include "dsp/effects/vector.h"

#define INLINE static inline __attribute__((always_inline))

enum {
    GROUPS = TR_FDN_LINES / TR_LANES
};

/* With these the mix is not its own inverse. */
static const float LOOP_SIGNS[TR_FDN_LINES] = {1, -1, 1,  1, -1, 1, -1, -1,
                                               1, 1,  -1, 1, 1,  1, -1, 1};

/* 1 / sqrt(TR_FDN_LINES) */
static const float UNIT_SCALE = 0.25F;

/* A span of all lines, frame by frame. */
typedef struct {
    tr_lanes groups[GROUPS][TR_SPAN];
} frame_span;

typedef struct {
    tr_lanes values[TR_FDN_COEFFICIENTS];
    tr_lanes steps[TR_FDN_COEFFICIENTS];
    tr_lanes shelf;
    tr_lanes output;
} filter_group;

INLINE void mix_four(tr_lanes *lanes, size_t stride)
{
    const tr_lanes sum = lanes[0] + lanes[stride];
    const tr_lanes difference = lanes[0] - lanes[stride];
    const tr_lanes far_sum = lanes[2 * stride] + lanes[3 * stride];
    const tr_lanes far_difference = lanes[2 * stride] - lanes[3 * stride];

    lanes[0] = sum + far_sum;
    lanes[stride] = difference + far_difference;
    lanes[2 * stride] = sum - far_sum;
    lanes[3 * stride] = difference - far_difference;
}

/* Gives each span its sign, mixes them by the orthogonal Hadamard matrix, and writes the lines. */
static void mix_into(tr_delay_line lines[TR_FDN_LINES], const float *const in[TR_FDN_LINES],
                     const float signs[TR_FDN_LINES])
{
    tr_lanes partial[TR_FDN_LINES][TR_SPAN / TR_LANES];

    for (size_t first = 0; first < TR_FDN_LINES; first += 4) {
        for (size_t i = 0; i < TR_SPAN / TR_LANES; ++i) {
            tr_lanes lanes[4];

            for (size_t k = 0; k < 4; ++k) {
                lanes[k] =
                    UNIT_SCALE * signs[first + k] * tr_lanes_load(in[first + k] + i * TR_LANES);
            }
            mix_four(lanes, 1);
            for (size_t k = 0; k < 4; ++k) {
                partial[first + k][i] = lanes[k];
            }
        }
    }
    for (size_t first = 0; first < 4; ++first) {
        float *const spans[4] = {
            tr_delay_line_span(&lines[first]), tr_delay_line_span(&lines[first + 4]),
            tr_delay_line_span(&lines[first + 8]), tr_delay_line_span(&lines[first + 12])};

        for (size_t i = 0; i < TR_SPAN / TR_LANES; ++i) {
            tr_lanes lanes[4] = {partial[first][i], partial[first + 4][i], partial[first + 8][i],
                                 partial[first + 12][i]};

            mix_four(lanes, 1);
            for (size_t k = 0; k < 4; ++k) {
                tr_lanes_store(spans[k] + i * TR_LANES, lanes[k]);
            }
        }
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_delay_line_commit(&lines[line]);
        tr_span_prefetch(tr_delay_line_span(&lines[line]));
    }
}

/* Reads each line `lengths` and `further` back. */
static void read_frames(const tr_fdn_bank *bank, const size_t lengths[TR_FDN_LINES], size_t further,
                        frame_span *span)
{
    for (size_t group = 0; group < GROUPS; ++group) {
        const float *rows[TR_LANES];

        for (size_t lane = 0; lane < TR_LANES; ++lane) {
            const size_t line = tr_fdn_line_at(group * TR_LANES + lane);

            rows[lane] = tr_delay_line_back(&bank->lines[line], lengths[line] + further);
            tr_span_prefetch(rows[lane] + TR_SPAN);
        }
        for (size_t i = 0; i < TR_SPAN; i += TR_LANES) {
            tr_lanes_transpose(rows, i, &span->groups[group][i]);
        }
    }
}

INLINE filter_group open_group(const tr_fdn_bank *bank, size_t group, tr_ramp share, bool gliding)
{
    const size_t place = group * TR_LANES;
    filter_group filters = {.shelf = tr_lanes_load(&bank->shelf_states[place]),
                            .output = tr_lanes_load(&bank->loss_states[place])};

    for (size_t k = 0; k < TR_FDN_COEFFICIENTS; ++k) {
        filters.values[k] = tr_lanes_load(&bank->targets[k][place]);
        if (gliding) {
            const tr_lanes way = tr_lanes_load(&bank->starts[k][place]) - filters.values[k];

            filters.values[k] += share.start * way;
            filters.steps[k] = share.step * way;
        }
    }
    return filters;
}

INLINE void close_group(tr_fdn_bank *bank, size_t group, const filter_group *filters)
{
    tr_lanes_store(&bank->shelf_states[group * TR_LANES], filters->shelf);
    tr_lanes_store(&bank->loss_states[group * TR_LANES], filters->output);
}

INLINE tr_lanes filter_frame(filter_group *group, tr_lanes input, bool gliding)
{
    tr_lanes *const values = group->values;
    const tr_lanes entering = (1.0F - values[TR_FDN_SHELF_POLE]) * input;

    group->shelf = values[TR_FDN_SHELF_POLE] * group->shelf + entering;

    const tr_lanes shelved = values[TR_FDN_GAIN] * (input + values[TR_FDN_LIFT] * group->shelf);

    group->output = values[TR_FDN_POLE] * group->output + shelved;
    for (size_t k = 0; gliding && k < TR_FDN_COEFFICIENTS; ++k) {
        values[k] += group->steps[k];
    }
    return group->output;
}

/* Filters the span in place. With a `feed`, it then turns each pair of lines and adds that. */
INLINE void filter_span(const tr_fdn_network *network, tr_fdn_bank *bank, const frame_span *feed,
                        frame_span *span, bool gliding)
{
    for (size_t near = 0; near < GROUPS / 2; ++near) {
        const size_t far = near + GROUPS / 2;
        filter_group one = open_group(bank, near, network->start_share, gliding);
        filter_group other = open_group(bank, far, network->start_share, gliding);
        tr_lanes cosine = tr_lanes_load(&network->cosines[0][near * TR_LANES]);
        tr_lanes sine = tr_lanes_load(&network->sines[0][near * TR_LANES]);
        const tr_lanes cosine_step =
            (tr_lanes_load(&network->cosines[1][near * TR_LANES]) - cosine) / (float)TR_SPAN;
        const tr_lanes sine_step =
            (tr_lanes_load(&network->sines[1][near * TR_LANES]) - sine) / (float)TR_SPAN;

        for (int i = 0; i < TR_SPAN; ++i) {
            const tr_lanes fed[] = {one.values[TR_FDN_FEED_GAIN], other.values[TR_FDN_FEED_GAIN]};
            const tr_lanes x = filter_frame(&one, span->groups[near][i], gliding);
            const tr_lanes y = filter_frame(&other, span->groups[far][i], gliding);

            span->groups[near][i] =
                feed ? fed[0] * feed->groups[near][i] + cosine * x - sine * y : x;
            span->groups[far][i] = feed ? fed[1] * feed->groups[far][i] + sine * x + cosine * y : y;
            cosine += cosine_step;
            sine += sine_step;
        }
        close_group(bank, near, &one);
        close_group(bank, far, &other);
    }
}

/* The sides share no line, and no two taps are equally far down, so the sides are uncorrelated. */
static void tap(const tr_fdn_layout *layout, const tr_fdn_bank *tank, tr_stereo_span *out)
{
    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_lanes sums[TR_SPAN / TR_LANES];

        memcpy(sums, out->sides[side], sizeof sums);
        for (size_t line = side; line < TR_FDN_LINES; line += TR_SIDES) {
            const float gain = UNIT_SCALE * (float)M_SQRT2 * layout->signs[TR_FDN_TAP][line];
            const float *const tapped =
                tr_delay_line_back(&tank->lines[line], TR_SPAN + layout->lengths[TR_FDN_TAP][line]);

            for (size_t i = 0; i < TR_SPAN / TR_LANES; ++i) {
                sums[i] += gain * tr_lanes_load(tapped + i * TR_LANES);
            }
        }
        for (size_t i = 0; i < TR_SPAN / TR_LANES; ++i) {
            tr_lanes_store(out->sides[side] + i * TR_LANES, sums[i]);
        }
    }
}

static void step_tank(const tr_fdn_network *network, tr_fdn_bank *tank, const frame_span *feed,
                      tr_stereo_span *out)
{
    frame_span span;
    tr_lanes spans[TR_FDN_LINES][TR_SPAN / TR_LANES];
    const float *lines[TR_FDN_LINES];

    read_frames(tank, network->layout.lengths[TR_FDN_TANK], 0, &span);
    if (network->start_share.start == 0.0F) {
        filter_span(network, tank, feed, &span, false);
    } else {
        filter_span(network, tank, feed, &span, true);
    }

    for (size_t group = 0; group < GROUPS; ++group) {
        for (size_t i = 0; i < TR_SPAN / TR_LANES; ++i) {
            const float *rows[TR_LANES];
            tr_lanes columns[TR_LANES];

            for (size_t lane = 0; lane < TR_LANES; ++lane) {
                rows[lane] = (const float *)&span.groups[group][i * TR_LANES + lane];
            }
            tr_lanes_transpose(rows, 0, columns);
            for (size_t lane = 0; lane < TR_LANES; ++lane) {
                spans[group * TR_LANES + lane][i] = columns[lane];
            }
        }
    }
    for (size_t place = 0; place < TR_FDN_LINES; ++place) {
        lines[tr_fdn_line_at(place)] = (const float *)spans[place];
    }
    mix_into(tank->lines, lines, LOOP_SIGNS);
    tap(&network->layout, tank, out);
}

INLINE void step_network(tr_fdn_network *network, const tr_stereo_span *in, tr_stereo_span *out)
{
    const tr_fdn_layout *const layout = &network->layout;
    const float *delayed[TR_FDN_LINES];
    frame_span feed;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        memcpy(tr_delay_line_span(&network->inputs[side]), in->sides[side], sizeof in->sides[side]);
        tr_delay_line_commit(&network->inputs[side]);
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        delayed[line] = tr_delay_line_back(&network->inputs[line % TR_SIDES],
                                           TR_SPAN + layout->lengths[TR_FDN_SCATTER][line]);
    }
    mix_into(network->smears, delayed, layout->signs[TR_FDN_SCATTER]);
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        delayed[line] = tr_delay_line_back(&network->smears[line],
                                           TR_SPAN + layout->lengths[TR_FDN_SMEAR][line]);
    }
    mix_into(network->feed.lines, delayed, layout->signs[TR_FDN_SMEAR]);

    read_frames(&network->feed, layout->lengths[TR_FDN_FEED], TR_SPAN, &feed);
    if (network->start_share.start == 0.0F) {
        filter_span(network, &network->feed, NULL, &feed, false);
    } else {
        filter_span(network, &network->feed, NULL, &feed, true);
    }
    step_tank(network, &network->late, &feed, out);
    if (network->early_runs) {
        step_tank(network, &network->early, &feed, out);
    }
}

#endif
