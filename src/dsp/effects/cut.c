#include "dsp/effects/cut.h"

static const double HIGHEST_SHARE_OF_RATE = 0.49;

/* Trapezoidal integrators, which stay stable however fast the corner moves. */
typedef struct {
    double warp;
    double scale;
} tuning;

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

tr_cut tr_cut_at(tr_cut_kind kind, bool second_order, double corner_hz, double rate_hz)
{
    return (tr_cut){
        .kind = kind,
        .second_order = second_order,
        .rate_hz = rate_hz,
        .log_warp = tr_glide_at((float)log(warp_at(corner_hz, rate_hz)), TR_GLIDE_S, rate_hz),
        .amount = tr_glide_at(is_on(kind, corner_hz, rate_hz) ? 1.0F : 0.0F, TR_GLIDE_S, rate_hz),
    };
}

void tr_cut_set(tr_cut *cut, double corner_hz, bool at_once)
{
    tr_glide_aim(&cut->log_warp, log(warp_at(corner_hz, cut->rate_hz)), at_once);
    tr_glide_aim(&cut->amount, is_on(cut->kind, corner_hz, cut->rate_hz), at_once);
}

void tr_cut_clear(tr_cut *cut)
{
    cut->band[0] = cut->band[1] = cut->low[0] = cut->low[1] = 0.0;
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

static tuning tune(const tr_cut *cut)
{
    const double warp = exp((double)cut->log_warp.value);

    return (tuning){warp, 1.0 / (1.0 + warp * (cut->second_order ? warp + M_SQRT2 : 1.0))};
}

static inline double first_order(tr_cut *cut, size_t side, tuning tuned, double input)
{
    const double share = tuned.warp * tuned.scale;
    const double low = (1.0 - share) * cut->low[side] + share * input;

    /* Twice the output less the state, arranged to wait on the last frame as little as it can. */
    cut->low[side] = (1.0 - 2.0 * share) * cut->low[side] + 2.0 * share * input;
    return cut->kind == TR_HIGH_CUT ? low : input - low;
}

/* A state-variable filter. */
static inline double second_order(tr_cut *cut, size_t side, tuning tuned, double input)
{
    const double band =
        tuned.scale * cut->band[side] + (tuned.warp * tuned.scale) * (input - cut->low[side]);
    const double step = tuned.warp * band;
    const double low = cut->low[side] + step;

    cut->band[side] = 2.0 * band - cut->band[side];
    cut->low[side] = low + step;
    return cut->kind == TR_HIGH_CUT ? low : input - M_SQRT2 * band - low;
}

void tr_cut_run(tr_cut *cut, float *const sides[TR_SIDES], size_t frames)
{
    if (cut->amount.value == 0.0F && cut->amount.target == 0.0F) {
        tr_glide_skip(&cut->log_warp, frames);
        return;
    }

    tr_cut own = *cut; /* a copy cannot alias the samples, so it stays in registers */
    tuning tuned = tune(&own);

    for (size_t i = 0; i < frames; ++i) {
        const double amount = (double)tr_glide_next(&own.amount);

        if (tr_glide_is_moving(&own.log_warp)) {
            tr_glide_next(&own.log_warp);
            tuned = tune(&own);
        }
        for (size_t side = 0; side < TR_SIDES; ++side) {
            const double input = (double)sides[side][i];
            const double output = own.second_order ? second_order(&own, side, tuned, input)
                                                   : first_order(&own, side, tuned, input);

            sides[side][i] = (float)(input + amount * (output - input));
        }
    }
    if (own.amount.value == 0.0F) {
        tr_cut_clear(&own);
    }
    *cut = own;
}
