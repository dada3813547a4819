#include "dsp/effects/fdn_tank.h"

#include "dsp/effects/vector.h"

/* With these the mix is not its own inverse. */
static const float LOOP_SIGNS[TR_FDN_LINES] = {1, -1, 1,  1, -1, 1, -1, -1,
                                               1, 1,  -1, 1, 1,  1, -1, 1};

/* 1 / sqrt(TR_FDN_LINES) */
static const float UNIT_SCALE = 0.25F;

bool tr_fdn_tank_init(tr_fdn_tank *tank, const tr_fdn_layout *layout)
{
    const tr_glide zero = tr_glide_at(0.0F, TR_GLIDE_S, layout->rate_hz);

    tank->layout = layout;
    tank->filters = tr_fdn_filters_at(layout->rate_hz);
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tank->feed_gains[line] = zero;
        if (!tr_delay_line_init(&tank->lines[line], tank->layout->lengths[TR_FDN_TANK][line])) {
            return false;
        }
    }
    return true;
}

void tr_fdn_tank_release(tr_fdn_tank *tank)
{
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_delay_line_release(&tank->lines[line]);
    }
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

static void turn_pair(tr_ramp cosine, tr_ramp sine, float *restrict one, float *restrict other)
{
    for (int i = 0; i < TR_SPAN; ++i) {
        const float was = one[i];

        one[i] = tr_ramp_at(cosine, i) * was - tr_ramp_at(sine, i) * other[i];
        other[i] = tr_ramp_at(sine, i) * was + tr_ramp_at(cosine, i) * other[i];
    }
}

/* The sides share no line, and no two taps are equally far down, so the sides are uncorrelated. */
static void tap(const tr_fdn_tank *tank, size_t side, float *restrict sum)
{
    const float scale = UNIT_SCALE * (float)M_SQRT2;

    for (size_t line = side; line < TR_FDN_LINES; line += TR_SIDES) {
        const float gain = scale * tank->layout->signs[TR_FDN_TAP][line];
        const float *const tapped = tr_delay_line_back(
            &tank->lines[line], TR_SPAN + tank->layout->lengths[TR_FDN_TAP][line]);

        for (size_t i = 0; i < TR_SPAN; ++i) {
            sum[i] += gain * tapped[i];
        }
    }
}

void tr_fdn_tank_step(tr_fdn_tank *tank, const tr_fdn_drive *drive, tr_stereo_span *out)
{
    tr_fdn_span span;
    const float *lines[TR_FDN_LINES];

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        lines[line] =
            tr_delay_line_back(&tank->lines[line], tank->layout->lengths[TR_FDN_TANK][line]);
    }
    tr_fdn_filters_run(&tank->filters, lines, &span);
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        turn_pair(drive->cosines[pair], drive->sines[pair], span.lines[pair],
                  span.lines[TR_FDN_LINES - 1 - pair]);
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_ramp_add(&tank->feed_gains[line], drive->feed.lines[line], span.lines[line]);
        lines[line] = span.lines[line];
    }
    tr_fdn_mix(lines, LOOP_SIGNS, &span);
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        tr_delay_line_write(&tank->lines[line], span.lines[line], TR_SPAN);
    }
    tap(tank, 0, out->sides[0]);
    tap(tank, 1, out->sides[1]);
}
