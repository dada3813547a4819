#include "dsp/effects/cut.h"

#include <string.h>

static const double HIGHEST_SHARE_OF_RATE = 0.49;

static bool is_on(tr_cut_kind kind, double corner_hz, double rate_hz)
{
    if (kind == TR_LOW_CUT) {
        return corner_hz > TR_LOWEST_CUT_HZ;
    }
    return corner_hz < fmin(TR_OPEN_HZ, HIGHEST_SHARE_OF_RATE * rate_hz);
}

static double warp_at(double corner_hz, double rate_hz)
{
    return tan(M_PI * fmin(corner_hz / rate_hz, HIGHEST_SHARE_OF_RATE));
}

static tr_cut_tuning tune(const tr_cut *cut)
{
    const double warp = exp((double)cut->log_warp.value);
    const double amount = (double)cut->amount.value;
    const double scale = 1.0 / (1.0 + warp * (cut->second_order ? warp + M_SQRT2 : 1.0));
    const double gain = warp * scale;

    /* The outputs of the two integrators. The first order has only the second. */
    const double band[3] = {cut->second_order ? scale : 0.0, cut->second_order ? -gain : 0.0,
                            cut->second_order ? gain : 0.0};
    const double first[3] = {0.0, 1.0 - gain, gain};
    tr_cut_tuning tuned;

    for (size_t k = 0; k < 3; ++k) {
        const double low = cut->second_order ? (k == 1) + warp * band[k] : first[k];
        const double input = k == 2;
        const double output = cut->kind == TR_HIGH_CUT ? low : input - M_SQRT2 * band[k] - low;

        tuned.band[k] = 2.0 * band[k] - (cut->second_order && k == 0);
        tuned.low[k] = 2.0 * low - (k == 1);
        tuned.output[k] = input + amount * (output - input);
    }
    return tuned;
}

static double row_of(const double row[3], const double states[2], double input)
{
    return row[2] * input + row[0] * states[0] + row[1] * states[1];
}

/* One frame of one side. */
static double step(const tr_cut_tuning *tuned, double states[2], double input)
{
    const double before[] = {states[0], states[1]};

    states[0] = row_of(tuned->band, before, input);
    states[1] = row_of(tuned->low, before, input);
    return row_of(tuned->output, before, input);
}

/* A term's part in a leap is the response to that term alone. */
static void settle(tr_cut *cut)
{
    cut->tuning = tune(cut);
    for (size_t term = 0; term < TR_LEAP_TERMS; ++term) {
        double *const states = &cut->leaps.rows[term][TR_LEAP];

        states[0] = term == TR_LEAP;
        states[1] = term == TR_LEAP + 1;
        for (size_t i = 0; i < TR_LEAP; ++i) {
            cut->leaps.rows[term][i] = step(&cut->tuning, states, term == i);
        }
    }
}

tr_cut tr_cut_at(tr_cut_kind kind, bool second_order, double corner_hz, double rate_hz)
{
    tr_cut cut = {
        .kind = kind,
        .second_order = second_order,
        .rate_hz = rate_hz,
        .log_warp = tr_glide_at((float)log(warp_at(corner_hz, rate_hz)), TR_GLIDE_S, rate_hz),
        .amount = tr_glide_at(is_on(kind, corner_hz, rate_hz) ? 1.0F : 0.0F, TR_GLIDE_S, rate_hz),
    };

    settle(&cut);
    return cut;
}

void tr_cut_set(tr_cut *cut, double corner_hz, bool at_once)
{
    tr_glide_aim(&cut->log_warp, log(warp_at(corner_hz, cut->rate_hz)), at_once);
    tr_glide_aim(&cut->amount, is_on(cut->kind, corner_hz, cut->rate_hz), at_once);
    settle(cut);
}

void tr_cut_clear(tr_cut *cut)
{
    memset(cut->leaps.states, 0, sizeof cut->leaps.states);
}

/* Butterworth: 1 / (1 + (w / w0)^2n), with both frequencies warped. */
bool tr_cut_power(const tr_cut *cut, double power[TR_POWER_BANDS])
{
    const bool on = cut->amount.target != 0.0F;
    const double corner = exp((double)cut->log_warp.target);

    for (int band = 0; on && band < TR_POWER_BANDS; ++band) {
        const double above = warp_at(tr_power_band_hz(band), cut->rate_hz) / corner;
        const double beyond = tr_square(cut->kind == TR_HIGH_CUT ? above : 1.0 / above);

        power[band] /= 1.0 + (cut->second_order ? beyond * beyond : beyond);
    }
    return on;
}

double tr_cut_ring_s(tr_cut_kind kind, double corner_hz, double rate_hz)
{
    if (!is_on(kind, corner_hz, rate_hz)) {
        return 0.0;
    }

    /* The second order's poles lie further out than the first's. */
    const double warp = warp_at(corner_hz, rate_hz);
    const double damping = M_SQRT2 * warp / (1.0 + warp * warp);

    return tr_decay_time_s(1.0 / rate_hz, sqrt((1.0 - damping) / (1.0 + damping)));
}

static bool is_gliding(const tr_cut *cut)
{
    return tr_glide_is_moving(&cut->amount) || tr_glide_is_moving(&cut->log_warp);
}

void tr_cut_run(tr_cut *cut, float *const sides[TR_SIDES], size_t frames)
{
    if (cut->amount.value == 0.0F && cut->amount.target == 0.0F) {
        tr_glide_skip(&cut->log_warp, frames);
        return;
    }

    for (size_t done = 0; done < frames;) {
        if (is_gliding(cut)) {
            tr_glide_next(&cut->amount);
            tr_glide_next(&cut->log_warp);
            cut->tuning = tune(cut);
            if (!is_gliding(cut)) {
                settle(cut);
            }
        } else if (frames - done >= TR_LEAP) {
            const size_t end = frames - (frames - done) % TR_LEAP;

            tr_kernels->filter(&cut->leaps, sides, done, end);
            done = end;
            continue;
        }
        for (size_t side = 0; side < TR_SIDES; ++side) {
            sides[side][done] =
                (float)step(&cut->tuning, cut->leaps.states[side], (double)sides[side][done]);
        }
        ++done;
    }
    if (cut->amount.value == 0.0F) {
        tr_cut_clear(cut);
    }
}
