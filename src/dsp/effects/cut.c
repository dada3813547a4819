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

/* One frame of one side. The first order has only the low-pass integrator. */
static double step(const tr_cut *cut, double states[2], double input)
{
    const double warp = cut->warp;
    double band = 0.0;
    double low = (states[1] + warp * input) / (1.0 + warp);

    if (cut->second_order) {
        band = (states[0] + warp * (input - states[1])) / (1.0 + warp * (warp + M_SQRT2));
        low = states[1] + warp * band;
        states[0] = 2.0 * band - states[0];
    }
    states[1] = 2.0 * low - states[1];

    const double output = cut->kind == TR_HIGH_CUT ? low : input - M_SQRT2 * band - low;

    return input + (double)cut->amount.value * (output - input);
}

/* A term's part in a leap is the response to that term alone. */
static void settle(tr_cut *cut)
{
    cut->warp = exp((double)cut->log_warp.value);
    for (size_t term = 0; term < TR_LEAP_TERMS; ++term) {
        double *const states = &cut->leaps.rows[term][TR_LEAP];

        states[0] = term == TR_LEAP;
        states[1] = term == TR_LEAP + 1;
        for (size_t i = 0; i < TR_LEAP; ++i) {
            cut->leaps.rows[term][i] = step(cut, states, term == i);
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
            cut->warp = exp((double)cut->log_warp.value);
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
                (float)step(cut, cut->leaps.states[side], (double)sides[side][done]);
        }
        ++done;
    }
    if (cut->amount.value == 0.0F) {
        tr_cut_clear(cut);
    }
}
