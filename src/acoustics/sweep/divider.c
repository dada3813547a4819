/*
 * H = Y conj(X) / (|X|^2 + e(f)), where e is negligible inside the sweep's range and rises steeply
 * outside it (Kirkeby). A low edge rings for far longer than the 10 ms that a response keeps before
 * its direct sound, so that edge is put as low as the recording's rumble allows.
 */
#include "acoustics/sweep/divider.h"

#include "acoustics/signal/levels.h"
#include "acoustics/sweep/margins.h"
#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

enum {
    TRIAL_DECIMATION = 8,
    NOISE_BLOCKS = 32
};

static const double LOWEST_HZ = 2.0;           /* under any sweep's start */
static const double CELL_RATIO = 1.06;         /* a semitone */
static const double INSIDE_SHARE = 1e-5;       /* of the power near the top */
static const double ABOVE_SHARE = 0.05;        /* of the power, as regularisation at the top edge */
static const double EXPONENTIAL_WITHIN = 0.03; /* between the times of two equal intervals */

/* Corners to try, as shares of the low edge. The last is the one that is always safe. */
static const double CORNERS[] = {0.0, 0.08, 0.25, 0.6};

tr_status tr_divider_open(tr_divider *divider, size_t frames, double rate_hz, tr_error *error)
{
    const size_t trial_size = tr_fft_fast_size(frames / TRIAL_DECIMATION + NOISE_BLOCKS);
    const size_t size = trial_size * TRIAL_DECIMATION;

    *divider = (tr_divider){.bin_hz = rate_hz / (double)size};
    TR_TRY(tr_audio_new(rate_hz, 1, size, &divider->quotient, error));
    TR_TRY(tr_fft_new(size, &divider->fft, error));
    TR_TRY(tr_fft_new(trial_size, &divider->trial, error));
    divider->played = calloc(divider->fft->bins, sizeof(double complex));
    return divider->played ? TR_OK : tr_fail_memory(error);
}

void tr_divider_close(tr_divider *divider)
{
    tr_audio_free(divider->quotient);
    tr_fft_free(divider->fft);
    tr_fft_free(divider->trial);
    free(divider->played);
}

static size_t bin_at(const tr_divider *divider, double hz)
{
    return tr_min_size((size_t)(hz / divider->bin_hz), divider->fft->bins - 2);
}

/* The mean power of what was played, over the semitone above `hz`. */
static double cell_power(const tr_divider *divider, double hz)
{
    const size_t from = bin_at(divider, hz);
    const size_t to = bin_at(divider, hz * CELL_RATIO) + 1;

    return tr_bins_energy(divider->played, from, to) / (double)(to - from);
}

/* When the sweep passes `hz`: its group delay, from the turn of phase between bins. */
static double passing_s(const tr_divider *divider, double hz)
{
    double complex turn = 0.0;

    for (size_t k = bin_at(divider, hz); k <= bin_at(divider, hz * CELL_RATIO); ++k) {
        turn += divider->played[k] * conj(divider->played[k + 1]);
    }
    return (carg(-turn) + M_PI) / (2.0 * M_PI * divider->bin_hz);
}

static double find_stretch_s(const tr_divider *divider)
{
    const double step = log(divider->law.high_hz / divider->law.low_hz) / 4.0;
    double time_s[3];

    for (size_t i = 0; i < TR_COUNT(time_s); ++i) {
        time_s[i] = passing_s(divider, divider->law.low_hz * exp(step * (1.5 + (double)i)));
    }

    const double early_s = time_s[1] - time_s[0];
    const double late_s = time_s[2] - time_s[1];

    return late_s > 0.0 && fabs(early_s / late_s - 1.0) < EXPONENTIAL_WITHIN ? late_s / step
                                                                             : (double)NAN;
}

static void find_schedule(tr_divider *divider)
{
    tr_sweep_law *const law = &divider->law;
    const double lowest_hz = law->low_hz * tr_square(CELL_RATIO);
    const double highest_hz = law->high_hz / tr_square(tr_square(CELL_RATIO));

    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        const tr_band band = tr_band_at(TR_BANDS_OCTAVE, octave);
        const double low_s = passing_s(divider, tr_clamp(band.low_hz, lowest_hz, highest_hz));
        const double high_s =
            passing_s(divider, tr_clamp(band.high_hz / CELL_RATIO, lowest_hz, highest_hz));

        law->enters_s[octave] = fmin(low_s, high_s);
        law->leaves_s[octave] = fmax(low_s, high_s);
    }
}

/* A linear sweep has even power per hertz and an exponential one per octave: each sets one edge. */
static void find_edges(tr_divider *divider)
{
    const double nyquist_hz = divider->bin_hz * (double)(divider->fft->bins - 1);
    const int cells = (int)(log(nyquist_hz / LOWEST_HZ) / log(CELL_RATIO)) + 1;
    double per_hertz = 0.0;
    double per_octave = 0.0;

    divider->law.low_hz = 0.0;
    for (int cell = 0; cell < cells; ++cell) {
        const double hz = LOWEST_HZ * pow(CELL_RATIO, cell);
        const double power = cell_power(divider, hz);

        per_hertz = fmax(per_hertz, power);
        per_octave = fmax(per_octave, power * hz);
        if (power * hz >= TR_EDGE_POWER * per_octave) {
            divider->law.high_hz = fmin(hz * CELL_RATIO, nyquist_hz);
        }
    }
    for (int cell = 0; cell < cells && divider->law.low_hz == 0.0; ++cell) {
        const double hz = LOWEST_HZ * pow(CELL_RATIO, cell);

        if (TR_DOMINANT * cell_power(divider, hz) >= per_hertz) {
            divider->law.low_hz = hz;
        }
    }
    divider->low_power = per_hertz;
    divider->high_power = cell_power(divider, 0.75 * divider->law.high_hz);
}

void tr_divider_load(tr_divider *divider, const float *played, size_t frames)
{
    tr_fft_load(divider->fft, played, frames);
    tr_fft_forward(divider->fft);
    memcpy(divider->played, divider->fft->spectrum, divider->fft->bins * sizeof(double complex));
    find_edges(divider);
    divider->law.stretch_s = find_stretch_s(divider);
    find_schedule(divider);
}

static double eighth_power(double value)
{
    return tr_square(tr_square(tr_square(value)));
}

static double complex divided(const tr_divider *divider, size_t bin, double corner_hz)
{
    const double hz = (double)bin * divider->bin_hz;
    const double above = tr_square(tr_square(eighth_power(hz / divider->law.high_hz)));
    const double power =
        tr_bin_power(divider->played[bin]) +
        divider->low_power * eighth_power(corner_hz / (bin > 0 ? hz : divider->bin_hz)) +
        divider->high_power * (INSIDE_SHARE + ABOVE_SHARE * above);

    return power > 0.0 ? divider->fft->spectrum[bin] * conj(divider->played[bin]) * (1.0 / power)
                       : 0.0;
}

/* The noise floor that a corner would give at low and middle frequencies, over the peak's power. */
static double noise_with(tr_divider *divider, double corner_hz)
{
    tr_fft *const trial = divider->trial;
    const size_t block = trial->size / NOISE_BLOCKS;
    double powers[NOISE_BLOCKS] = {0.0};
    double peak = 0.0;

    for (size_t k = 0; k < trial->bins; ++k) {
        const double taper = tr_square(1.0 - tr_square((double)k / (double)trial->bins));

        trial->spectrum[k] = taper * divided(divider, k, corner_hz);
    }
    tr_fft_inverse(trial);

    for (size_t i = 0; i < block * NOISE_BLOCKS; ++i) {
        const double power = tr_square(trial->samples[i]);

        powers[i / block] += power / (double)block;
        peak = power > peak ? power : peak;
    }
    return tr_quantile(powers, NOISE_BLOCKS, 0.25) / peak;
}

static double choose_corner_hz(tr_divider *divider)
{
    const double safe_hz = CORNERS[TR_COUNT(CORNERS) - 1] * divider->law.low_hz;

    if (2 * bin_at(divider, divider->law.low_hz) > divider->trial->bins) {
        return safe_hz;
    }

    const double allowed = fmax(TR_OVER_ERROR * noise_with(divider, safe_hz), 1.0 / TR_PRECISION);

    for (size_t i = 0; i + 1 < TR_COUNT(CORNERS); ++i) {
        if (noise_with(divider, CORNERS[i] * divider->law.low_hz) <= allowed) {
            return CORNERS[i] * divider->law.low_hz;
        }
    }
    return safe_hz;
}

void tr_divider_run(tr_divider *divider, const float *heard, size_t frames, size_t zero)
{
    tr_fft *const fft = divider->fft;

    tr_fft_load(fft, heard, frames);
    tr_fft_forward(fft);

    const double corner_hz = choose_corner_hz(divider);

    for (size_t k = 0; k < fft->bins; ++k) {
        fft->spectrum[k] = divided(divider, k, corner_hz);
    }
    tr_fft_inverse(fft);
    for (size_t i = 0; i < fft->size; ++i) {
        divider->quotient->samples[0][i] =
            (float)fft->samples[i < zero ? i + fft->size - zero : i - zero];
    }
}
