#include "acoustics/sweep/distortion.h"

#include "acoustics/sweep/fade.h"
#include "acoustics/sweep/levels.h"
#include "dsp/fft.h"

enum {
    LAST_HARMONIC = 5,
    FADED_PART = 8 /* of a window; it opens this long before the harmonic's peak */
};

static const double FROM_HZ = 100.0;
static const double SHORTEST_WINDOW_S = 0.015;
static const double LONGEST_WINDOW_S = 0.25;

typedef struct {
    const tr_quotient *quotient;
    tr_fft *fft;
    size_t frames;
    double from_hz;
    double to_hz;
} window;

/* The power per octave that a window holds at `harmonic` times the fundamental's frequencies. */
static double power_in(const window *view, ptrdiff_t peak, int harmonic)
{
    tr_fft *const fft = view->fft;
    const size_t fade = view->frames / FADED_PART;
    const double bins_per_hz = harmonic * (double)fft->size / view->quotient->rate_hz;
    const size_t last = tr_min_size((size_t)(view->to_hz * bins_per_hz), fft->bins - 1);
    double power = 0.0;

    for (size_t i = 0; i < fft->size; ++i) {
        const ptrdiff_t frame = peak - (ptrdiff_t)fade + (ptrdiff_t)i;

        fft->samples[i] = i < view->frames ? tr_fade_gain(i, view->frames, fade / 2, fade) *
                                                 tr_quotient_at(view->quotient, frame)
                                           : 0.0;
    }
    tr_fft_forward(fft);
    for (size_t k = (size_t)(view->from_hz * bins_per_hz) + 1; k <= last; ++k) {
        power += tr_bin_power(fft->spectrum[k]) / (double)k;
    }
    return power;
}

/* From the end of the tail or from just before the response, whichever is quieter. */
static double noise_in(const window *view, ptrdiff_t peak, ptrdiff_t tail, int harmonic)
{
    const ptrdiff_t frames = (ptrdiff_t)view->frames;

    return fmin(power_in(view, peak + tail - frames, harmonic),
                power_in(view, peak - frames, harmonic));
}

tr_status tr_measure_distortion(const tr_quotient *quotient, const tr_sweep_law *law, size_t peak,
                                size_t tail, tr_distortion *distortion, tr_error *error)
{
    /* Harmonic n comes stretch * ln(n) early, so the last two lie closest together. */
    const double window_s = law->stretch_s * log(LAST_HARMONIC / (LAST_HARMONIC - 1.0));
    window view = {.quotient = quotient, .to_hz = law->high_hz / LAST_HARMONIC};

    view.from_hz = fmax(2.0 * law->low_hz, fmin(FROM_HZ, view.to_hz / 4.0));
    *distortion = (tr_distortion){.from_hz = view.from_hz, .to_hz = view.to_hz};
    if (isnan(window_s) || window_s < SHORTEST_WINDOW_S || view.to_hz < 2.0 * view.from_hz) {
        return TR_OK;
    }
    view.frames = tr_frames(fmin(window_s, LONGEST_WINDOW_S), quotient->rate_hz);
    TR_TRY(tr_fft_new(tr_fft_fast_size(2 * view.frames), &view.fft, error));

    const double fundamental = power_in(&view, (ptrdiff_t)peak, 1);
    double shares[LAST_HARMONIC + 1] = {0.0};
    double total = 0.0;
    double noise = 0.0;

    for (int n = 2; n <= LAST_HARMONIC && fundamental > 0.0; ++n) {
        const size_t early = tr_frames(law->stretch_s * log(n), quotient->rate_hz);
        const double floor_share =
            noise_in(&view, (ptrdiff_t)peak, (ptrdiff_t)tail, n) / fundamental;
        const double share = power_in(&view, (ptrdiff_t)peak - (ptrdiff_t)early, n) / fundamental;

        shares[n] = fmax(share - floor_share, 0.0);
        total += shares[n];
        noise += floor_share;
    }
    tr_fft_free(view.fft);

    distortion->known = fundamental > 0.0;
    distortion->in_noise = total < noise;
    distortion->total = sqrt(fmax(total, noise));
    distortion->second = sqrt(shares[2]);
    distortion->third = sqrt(shares[3]);
    return TR_OK;
}
