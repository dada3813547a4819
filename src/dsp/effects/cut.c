#include "dsp/effects/cut.h"

static const double HIGHEST_SHARE_OF_RATE = 0.49;

/* Both sides at once. */
typedef double pair __attribute__((vector_size(TR_SIDES * sizeof(double))));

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

tr_cut tr_cut_at(tr_cut_kind kind, bool second_order, double corner_hz, double rate_hz)
{
    tr_cut cut = {
        .kind = kind,
        .second_order = second_order,
        .rate_hz = rate_hz,
        .log_warp = tr_glide_at((float)log(warp_at(corner_hz, rate_hz)), TR_GLIDE_S, rate_hz),
        .amount = tr_glide_at(is_on(kind, corner_hz, rate_hz) ? 1.0F : 0.0F, TR_GLIDE_S, rate_hz),
    };

    cut.tuning = tune(&cut);
    return cut;
}

void tr_cut_set(tr_cut *cut, double corner_hz, bool at_once)
{
    tr_glide_aim(&cut->log_warp, log(warp_at(corner_hz, cut->rate_hz)), at_once);
    tr_glide_aim(&cut->amount, is_on(cut->kind, corner_hz, cut->rate_hz), at_once);
    cut->tuning = tune(cut);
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

static inline pair row_of(const double row[3], pair band, pair low, pair input)
{
    return row[2] * input + row[0] * band + row[1] * low;
}

static void run_tuned(tr_cut *cut, float *left, float *right, size_t frames)
{
    const tr_cut_tuning tuned = cut->tuning;
    pair band = {cut->band[0], cut->band[1]};
    pair low = {cut->low[0], cut->low[1]};

    for (size_t i = 0; i < frames; ++i) {
        const pair input = {(double)left[i], (double)right[i]};
        const pair output = row_of(tuned.output, band, low, input);
        const pair next_band = row_of(tuned.band, band, low, input);

        low = row_of(tuned.low, band, low, input);
        band = next_band;
        left[i] = (float)output[0];
        right[i] = (float)output[1];
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        cut->band[side] = band[side];
        cut->low[side] = low[side];
    }
}

void tr_cut_run(tr_cut *cut, float *const sides[TR_SIDES], size_t frames)
{
    if (cut->amount.value == 0.0F && cut->amount.target == 0.0F) {
        tr_glide_skip(&cut->log_warp, frames);
        return;
    }

    for (size_t done = 0; done < frames;) {
        const bool gliding = tr_glide_is_moving(&cut->amount) || tr_glide_is_moving(&cut->log_warp);
        const size_t piece = gliding ? 1 : frames - done;

        if (gliding) {
            tr_glide_next(&cut->amount);
            tr_glide_next(&cut->log_warp);
            cut->tuning = tune(cut);
        }
        run_tuned(cut, sides[0] + done, sides[1] + done, piece);
        done += piece;
    }
    if (cut->amount.value == 0.0F) {
        tr_cut_clear(cut);
    }
}
