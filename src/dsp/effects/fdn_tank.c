#include "dsp/effects/fdn_tank.h"

#include "dsp/effects/vector.h"

/*
 * Orthogonal, so that the sides are uncorrelated. Each is a bent function: it is equally far from
 * every row of the mix, so no single line's length stands out as an echo in the output.
 */
static const float OUTPUT_SIGNS[TR_SIDES][TR_FDN_LINES] = {
    {1, 1, 1, -1, 1, 1, 1, -1, 1, 1, 1, -1, -1, -1, -1, 1},
    {1, -1, 1, 1, 1, -1, 1, 1, -1, 1, -1, -1, 1, -1, 1, 1},
};

/* With these the mix is not its own inverse. */
static const float LOOP_SIGNS[TR_FDN_LINES] = {1, -1, 1,  1, -1, 1, -1, -1,
                                               1, 1,  -1, 1, 1,  1, -1, 1};

/* 1 / sqrt(TR_FDN_LINES) */
static const float UNIT_SCALE = 0.25F;

bool tr_fdn_tank_init(tr_fdn_tank *tank, const tr_fdn_layout *layout)
{
    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, layout->rate_hz);

    tank->lengths = layout->lengths[TR_FDN_TANK];
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tank->feed_gains[line] = tank->lifts[line] = tank->gains[line] = tank->poles[line] = zero;
        if (!tr_line_init(&tank->lines[line], tank->lengths[line])) {
            return false;
        }
    }
    return true;
}

void tr_fdn_tank_release(tr_fdn_tank *tank)
{
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_line_release(&tank->lines[line]);
    }
}

void tr_fdn_tank_set(tr_fdn_tank *tank, size_t line, double feed_gain, tr_fdn_filter filter,
                     bool at_once)
{
    tr_glide_aim(&tank->feed_gains[line], feed_gain, at_once);
    tr_glide_aim(&tank->lifts[line], filter.lift, at_once);
    tr_glide_aim(&tank->gains[line], filter.loss.gain * (1.0 - filter.loss.pole), at_once);
    tr_glide_aim(&tank->poles[line], filter.loss.pole, at_once);
}

static inline void mix_four(tr_lanes *lanes, size_t stride)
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

void tr_fdn_mix(const float *const in[TR_FDN_LINES], const float signs[TR_FDN_LINES],
                tr_fdn_span *out)
{
    float gains[TR_FDN_LINES];

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        gains[line] = UNIT_SCALE * signs[line];
    }
    for (size_t i = 0; i < TR_SPAN; i += TR_LANES) {
        tr_lanes lanes[TR_FDN_LINES];

        for (size_t line = 0; line < TR_FDN_LINES; ++line) {
            lanes[line] = gains[line] * tr_lanes_load(in[line] + i);
        }
        for (size_t k = 0; k < 4; ++k) {
            mix_four(&lanes[4 * k], 1);
        }
        for (size_t k = 0; k < 4; ++k) {
            mix_four(&lanes[k], 4);
        }
        for (size_t line = 0; line < TR_FDN_LINES; ++line) {
            tr_lanes_store(out->lines[line] + i, lanes[line]);
        }
    }
}

typedef struct {
    tr_lanes value;
    tr_lanes step;
} ramps;

static inline ramps next_ramps(tr_glide *glides)
{
    ramps next = {0};

    for (size_t lane = 0; lane < TR_LANES; ++lane) {
        const tr_ramp ramp = tr_ramp_next(&glides[lane]);

        next.value[lane] = ramp.start;
        next.step[lane] = ramp.step;
    }
    return next;
}

/* A filter depends on its last frame, so here the lanes are lines, and elsewhere frames. */
static void filter_lines(tr_fdn_tank *tank, size_t first, float shelf_speed, tr_fdn_span *span)
{
    const float *delayed[TR_LANES];
    ramps lift = next_ramps(&tank->lifts[first]);
    ramps gain = next_ramps(&tank->gains[first]);
    ramps pole = next_ramps(&tank->poles[first]);
    tr_lanes shelf = tr_lanes_load(&tank->shelf_states[first]);
    tr_lanes output = tr_lanes_load(&tank->loss_states[first]);

    for (size_t lane = 0; lane < TR_LANES; ++lane) {
        delayed[lane] = tr_line_back(&tank->lines[first + lane], tank->lengths[first + lane]);
    }
    for (size_t i = 0; i < TR_SPAN; ++i) {
        tr_lanes input = {0};

        for (size_t lane = 0; lane < TR_LANES; ++lane) {
            input[lane] = delayed[lane][i];
        }
        shelf = (1.0F - shelf_speed) * shelf + shelf_speed * input;
        output = pole.value * output + gain.value * (input + lift.value * shelf);
        for (size_t lane = 0; lane < TR_LANES; ++lane) {
            span->lines[first + lane][i] = output[lane];
        }
        lift.value += lift.step;
        gain.value += gain.step;
        pole.value += pole.step;
    }
    tr_lanes_store(&tank->shelf_states[first], shelf);
    tr_lanes_store(&tank->loss_states[first], output);
}

static void turn_pair(tr_ramp cosine, tr_ramp sine, float *restrict one, float *restrict other)
{
    for (int i = 0; i < TR_SPAN; ++i) {
        const float was = one[i];

        one[i] = tr_ramp_at(cosine, i) * was - tr_ramp_at(sine, i) * other[i];
        other[i] = tr_ramp_at(sine, i) * was + tr_ramp_at(cosine, i) * other[i];
    }
}

static void tap(const tr_fdn_span *span, tr_stereo_span *out)
{
    for (size_t i = 0; i < TR_SPAN; i += TR_LANES) {
        for (size_t side = 0; side < TR_SIDES; ++side) {
            float *const sum = out->sides[side] + i;
            tr_lanes total = {0};

            for (size_t line = 0; line < TR_FDN_LINES; ++line) {
                total += OUTPUT_SIGNS[side][line] * tr_lanes_load(span->lines[line] + i);
            }
            tr_lanes_store(sum, tr_lanes_load(sum) + UNIT_SCALE * total);
        }
    }
}

void tr_fdn_tank_step(tr_fdn_tank *tank, const tr_fdn_drive *drive, tr_stereo_span *out)
{
    tr_fdn_span span;
    const float *lines[TR_FDN_LINES];

    for (size_t first = 0; first < TR_FDN_LINES; first += TR_LANES) {
        filter_lines(tank, first, drive->shelf_speed, &span);
    }
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        turn_pair(drive->cosines[pair], drive->sines[pair], span.lines[pair],
                  span.lines[TR_FDN_LINES - 1 - pair]);
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_ramp_add(&tank->feed_gains[line], drive->feeds[line], span.lines[line]);
        lines[line] = span.lines[line];
    }
    tap(&span, out);
    tr_fdn_mix(lines, LOOP_SIGNS, &span);
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_line_write(&tank->lines[line], span.lines[line], TR_SPAN);
    }
}
