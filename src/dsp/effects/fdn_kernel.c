/*
 * Compiled once for each instruction set. A filter depends on its last frame, so there the lanes of
 * a vector are lines. In the mixes and the delay lines they are frames.
 */
#include "dsp/effects/fdn_kernel.h"

#include "dsp/effects/vector.h"

enum {
    GROUPS = TR_FDN_LINES / TR_LANES
};

/* A span of all lines, frame by frame. */
typedef struct {
    tr_lanes groups[GROUPS][TR_SPAN];
} frame_span;

/* Where a span of each line starts. */
typedef struct {
    float *memory;
    uint32_t starts[TR_FDN_LINES];
} line_spans;

/* Asks for the spans after them too. Not inlined: starts come out of memory sooner than out of a
 * vector's lanes. */
__attribute__((noinline)) static void locate(const tr_delay_line *ring,
                                             const uint32_t backs[restrict TR_FDN_LINES],
                                             line_spans *restrict spans)
{
    spans->memory = ring->ring;
    TR_ROLLED
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        const uint32_t start = (uint32_t)ring->at - backs[line];
        const uint32_t wrapped = start + (uint32_t)ring->size;

        /* A start before the ring has wrapped round to a large number. */
        spans->starts[line] = start < wrapped ? start : wrapped;
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_span_prefetch(spans->memory + spans->starts[line] + TR_SPAN);
    }
}

TR_INLINE void mix_four(tr_lanes *lanes, size_t stride)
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

/* Scales each span, mixes them by the orthogonal Hadamard matrix, and writes the lines. */
static void mix_into(const tr_delay_line *ring, const uint32_t writes[TR_FDN_LINES],
                     const line_spans *in, const float gains[TR_FDN_LINES])
{
    line_spans out;

    locate(ring, writes, &out);
    TR_ROLLED
    for (size_t i = 0; i < TR_SPAN; i += TR_LANES) {
        const float *const from = in->memory + i;
        float *const to = out.memory + i;
        tr_lanes lanes[TR_FDN_LINES];

        TR_UNROLLED
        for (size_t line = 0; line < TR_FDN_LINES; ++line) {
            lanes[line] = gains[line] * tr_lanes_load(from + in->starts[line]);
            if (line % 4 == 3) {
                mix_four(&lanes[line - 3], 1);
            }
        }
        TR_UNROLLED
        for (size_t first = 0; first < 4; ++first) {
            mix_four(&lanes[first], 4);
            for (size_t line = first; line < TR_FDN_LINES; line += 4) {
                tr_lanes_store(to + out.starts[line], lanes[line]);
            }
        }
    }
    tr_delay_line_mirror(ring);
}

/* Rows that are `distance` apart exchange lanes, by one pattern for each of the two. */
TR_INLINE void exchange(tr_lanes rows[TR_LANES], int distance, tr_lane_numbers near,
                        tr_lane_numbers far)
{
    TR_UNROLLED
    for (int row = 0; row + distance < TR_LANES; ++row) {
        if ((row & distance) == 0) {
            const tr_lanes first = rows[row];

            rows[row] = tr_lanes_pick(first, rows[row + distance], near);
            rows[row + distance] = tr_lanes_pick(first, rows[row + distance], far);
        }
    }
}

/* Interleaving twice turns each square of four by four, and then the squares change places. */
TR_INLINE void transpose(tr_lanes rows[TR_LANES])
{
    const tr_lane_numbers lane = tr_lane();
    const tr_lane_numbers interleaved = (lane & ~3) + (lane & 2) / 2 + (lane & 1) * TR_LANES;

    exchange(rows, 2, interleaved, interleaved + 2);
    exchange(rows, 1, interleaved, interleaved + 2);
    TR_UNROLLED
    for (int side = 4; side < TR_LANES; side *= 2) {
        const tr_lane_numbers near = lane + (((lane & side) != 0) & (TR_LANES - side));

        exchange(rows, side, near, near + side);
    }
}

static void read_frames(const tr_delay_line *ring, const uint32_t reads[TR_FDN_LINES],
                        frame_span *span)
{
    line_spans in;

    locate(ring, reads, &in);
    for (size_t group = 0; group < GROUPS; ++group) {
        TR_ROLLED
        for (size_t i = 0; i < TR_SPAN; i += TR_LANES) {
            tr_lanes rows[TR_LANES];

            TR_UNROLLED
            for (size_t lane = 0; lane < TR_LANES; ++lane) {
                rows[lane] = tr_lanes_load(in.memory + i + in.starts[group * TR_LANES + lane]);
            }
            transpose(rows);
            TR_UNROLLED
            for (size_t lane = 0; lane < TR_LANES; ++lane) {
                span->groups[group][i + lane] = rows[lane];
            }
        }
    }
}

/* Filters a group's span in place. With a `feed`, it then turns each pair of lines and adds that.
 */
TR_INLINE void filter_group(const tr_fdn_network *network, tr_fdn_filters *filters, size_t place,
                            const tr_lanes *feed, tr_lanes span[TR_SPAN], bool gliding)
{
    tr_lanes values[TR_FDN_COEFFICIENTS];
    tr_lanes steps[TR_FDN_COEFFICIENTS];
    tr_lanes shelf = tr_lanes_load(&filters->shelf_states[place]);
    tr_lanes output = tr_lanes_load(&filters->loss_states[place]);
    tr_lanes cosine = tr_lanes_load(&network->cosines[0][place]);
    tr_lanes sine = tr_lanes_load(&network->sines[0][place]);
    const tr_lanes cosine_step = (tr_lanes_load(&network->cosines[1][place]) - cosine) / TR_SPAN;
    const tr_lanes sine_step = (tr_lanes_load(&network->sines[1][place]) - sine) / TR_SPAN;

    for (size_t k = 0; k < TR_FDN_COEFFICIENTS; ++k) {
        values[k] = tr_lanes_load(&filters->targets[k][place]);
        if (gliding) {
            const tr_lanes way = tr_lanes_load(&filters->starts[k][place]) - values[k];

            values[k] += network->start_share.start * way;
            steps[k] = network->start_share.step * way;
        }
    }
    for (size_t i = 0; i < TR_SPAN; ++i) {
        const tr_lanes entering = (1.0F - values[TR_FDN_SHELF_POLE]) * span[i];

        shelf = values[TR_FDN_SHELF_POLE] * shelf + entering;

        const tr_lanes shelved = values[TR_FDN_GAIN] * (span[i] + values[TR_FDN_LIFT] * shelf);

        output = values[TR_FDN_POLE] * output + shelved;
        span[i] = feed ? values[TR_FDN_FEED_GAIN] * feed[i] + cosine * output +
                             sine * tr_lanes_swap(output)
                       : output;
        cosine += cosine_step;
        sine += sine_step;
        for (size_t k = 0; gliding && k < TR_FDN_COEFFICIENTS; ++k) {
            values[k] += steps[k];
        }
    }
    tr_lanes_store(&filters->shelf_states[place], shelf);
    tr_lanes_store(&filters->loss_states[place], output);
}

TR_INLINE void filter_span(const tr_fdn_network *network, tr_fdn_filters *filters,
                           const frame_span *feed, frame_span *span)
{
    TR_ROLLED
    for (size_t group = 0; group < GROUPS; ++group) {
        const tr_lanes *const fed = feed ? feed->groups[group] : NULL;

        if (network->start_share.start == 0.0F) {
            filter_group(network, filters, group * TR_LANES, fed, span->groups[group], false);
        } else {
            filter_group(network, filters, group * TR_LANES, fed, span->groups[group], true);
        }
    }
}

/* The sides share no line, and no two taps are equally far down, so the sides are uncorrelated. */
static void tap(const tr_fdn_network *network, const tr_delay_line *ring, tr_stereo_span *out)
{
    line_spans in;

    locate(ring, network->reads[TR_FDN_TAP], &in);
    TR_ROLLED
    for (size_t i = 0; i < TR_SPAN; i += TR_LANES) {
        tr_lanes sums[] = {tr_lanes_load(out->sides[0] + i), tr_lanes_load(out->sides[1] + i)};

        TR_UNROLLED
        for (size_t line = 0; line < TR_FDN_LINES; ++line) {
            sums[line % TR_SIDES] +=
                network->gains[TR_FDN_TAP][line] * tr_lanes_load(in.memory + i + in.starts[line]);
        }
        tr_lanes_store(out->sides[0] + i, sums[0]);
        tr_lanes_store(out->sides[1] + i, sums[1]);
    }
}

static void step_tank(const tr_fdn_network *network, tr_delay_line *ring, tr_fdn_filters *filters,
                      const frame_span *feed, tr_stereo_span *out)
{
    frame_span span;
    tr_lanes by_place[TR_FDN_LINES][TR_SPAN / TR_LANES];
    line_spans lines = {.memory = (float *)by_place};

    read_frames(ring, network->reads[TR_FDN_TANK], &span);
    filter_span(network, filters, feed, &span);
    for (size_t place = 0; place < TR_FDN_LINES; place += TR_LANES) {
        TR_ROLLED
        for (size_t i = 0; i < TR_SPAN / TR_LANES; ++i) {
            tr_lanes rows[TR_LANES];

            TR_UNROLLED
            for (size_t lane = 0; lane < TR_LANES; ++lane) {
                rows[lane] = span.groups[place / TR_LANES][i * TR_LANES + lane];
            }
            transpose(rows);
            TR_UNROLLED
            for (size_t lane = 0; lane < TR_LANES; ++lane) {
                by_place[place + lane][i] = rows[lane];
            }
        }
    }
    TR_UNROLLED
    for (uint32_t place = 0; place < TR_FDN_LINES; ++place) {
        lines.starts[tr_fdn_line_at(place)] = place * TR_SPAN;
    }
    mix_into(ring, network->writes[TR_FDN_TANK], &lines, network->gains[TR_FDN_TANK]);
    tap(network, ring, out);
    tr_delay_line_advance(ring);
}

void TR_KERNEL(tr_fdn_step)(tr_fdn_network *network, const tr_stereo_span *in, tr_stereo_span *out)
{
    tr_delay_line *const ring = &network->ring;
    line_spans inputs;
    frame_span feed;

    locate(ring, network->writes[TR_FDN_SCATTER], &inputs);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        memcpy(inputs.memory + inputs.starts[side], in->sides[side], sizeof in->sides[side]);
    }
    tr_delay_line_mirror(ring);
    for (tr_fdn_stage stage = TR_FDN_SCATTER; stage < TR_FDN_FEED; ++stage) {
        line_spans delayed;

        locate(ring, network->reads[stage], &delayed);
        mix_into(ring, network->writes[stage + 1], &delayed, network->gains[stage]);
    }
    read_frames(ring, network->reads[TR_FDN_FEED], &feed);
    filter_span(network, &network->feed, NULL, &feed);
    step_tank(network, ring, &network->late, &feed, out);
    if (network->early_runs) {
        step_tank(network, &network->early_ring, &network->early, &feed, out);
    }
}
