/*
 * One windowed spectrum of the decay. The window opens slowly, so that neither the direct sound nor
 * the click of a cut counts as sound of a band.
 */
#include "acoustics/quality/content.h"

#include "acoustics/signal/levels.h"
#include "acoustics/signal/stft.h"
#include "acoustics/signal/thresholds.h"
#include "base/maths.h"

enum {
    OPENING_PART = 8,
    CELLS = 8,       /* equal parts of a band */
    EMPTY_CELLS = 2, /* at one of its edges, which leave it partly empty */
    LOWEST_HZ =
        177, /* the 250 Hz octave starts here; lower, a room's own modes are tones and cliffs */
    TONE_THIRDS = 15,
    LOWEST_ESSENTIAL_HZ = 250,
    HIGHEST_ESSENTIAL_HZ = 4000
};

static const double LONGEST_S = 0.68;          /* 2^15 frames at 48 kHz */
static const double CLIFF_DB = -35.0;          /* deeper than a room's dips */
static const double SHORTEST_TONE_S = 0.2;     /* resolves a note's partials */
static const double TONAL_FLATNESS_DB = -12.0; /* reverberation has -2.5 dB */
static const double EDGE_DB = -20.0;           /* in an octave, as a crossover falls */

/* Of what a band's filter passes, the share that lies in the band. A flat spectrum has 0.86. */
static const double TRUSTED_OWN_SHARE = 0.25;
static const double LEAST_OWN_SHARE = 0.05;

/* The band's Butterworth filter passes 1 / (1 + x^6) of the power, with x = 1 at either edge. */
static double own_share(const tr_fft *fft, double rate_hz, tr_band band)
{
    const double bin_hz = rate_hz / (double)fft->size;
    double inside = 0.0;
    double all = 0.0;

    for (size_t k = 1, step = 1; k < fft->bins; k += step) {
        /* The filter hardly changes over 1% of the frequency. */
        step = tr_min_size(1 + k / 100, fft->bins - k);

        const double hz = ((double)k + 0.5 * (double)(step - 1)) * bin_hz;
        const double x = (hz - band.low_hz * band.high_hz / hz) / (band.high_hz - band.low_hz);
        const double passed =
            tr_bins_energy(fft->spectrum, k, k + step) / (1.0 + tr_square(x * x * x));

        all += passed;
        inside += hz >= band.low_hz - bin_hz && hz <= band.high_hz + bin_hz ? passed : 0.0;
    }
    return all > 0.0 ? inside / all : 1.0;
}

/* The sound ends at a cliff inside the band. A notch is none: the next half octave is empty too. */
static bool is_partial(const tr_fft *fft, double rate_hz, tr_band band)
{
    const double cell_hz = (band.high_hz - band.low_hz) / CELLS;
    const double edge_hz = EMPTY_CELLS * cell_hz;
    double empty = 0.0;

    for (size_t c = 0; c < CELLS; ++c) {
        const double from_hz = band.low_hz + (double)c * cell_hz;

        empty = fmax(empty, tr_band_power(fft, rate_hz, from_hz, from_hz + cell_hz) *
                                tr_db_to_power(CLIFF_DB));
    }
    return band.low_hz > LOWEST_HZ &&
           (tr_band_power(fft, rate_hz, band.high_hz - edge_hz, band.high_hz * M_SQRT2) < empty ||
            tr_band_power(fft, rate_hz, band.low_hz * M_SQRT1_2, band.low_hz + edge_hz) < empty);
}

/* Spectral flatness: the geometric mean over the arithmetic, by third octave, weighted by energy.
 */
static double flatness_db(const tr_fft *fft, double rate_hz)
{
    const double bin_hz = rate_hz / (double)fft->size;
    double weighted_db = 0.0;
    double energy = 0.0;

    for (int third = 0; third < TONE_THIRDS; ++third) {
        const double from_hz = LOWEST_HZ * exp2(third / 3.0);
        const double to_hz = from_hz * cbrt(2.0);
        const size_t to = tr_min_size((size_t)ceil(to_hz / bin_hz), fft->bins);
        const double mean = tr_band_power(fft, rate_hz, from_hz, to_hz);

        /* Where a wider sound ends, as a subwoofer's does, it is steep but no tone. */
        const bool is_edge =
            tr_band_power(fft, rate_hz, 0.5 * from_hz, from_hz) > 0.5 * mean &&
            tr_band_power(fft, rate_hz, to_hz, 2.0 * to_hz) < mean * tr_db_to_power(EDGE_DB);

        for (size_t k = (size_t)ceil(from_hz / bin_hz); k < to && mean > 0.0 && !is_edge; ++k) {
            weighted_db += mean * tr_power_to_db(tr_bin_power(fft->spectrum[k]) / mean);
            energy += mean;
        }
    }
    return energy > 0.0 ? weighted_db / energy : 0.0;
}

static void judge_band(const tr_fft *fft, double rate_hz, tr_band band, size_t b,
                       tr_decay_content *content)
{
    const double share = own_share(fft, rate_hz, band);
    const bool is_empty = share < LEAST_OWN_SHARE;
    const bool partial = is_partial(fft, rate_hz, band);

    if (is_empty) {
        content->band[b].grade = TR_GRADE_MISSING;
        content->band[b].reason =
            "this band has no sound of its own, only what its filter lets in from others";
    } else if (share < TRUSTED_OWN_SHARE || partial) {
        content->band[b].grade = TR_GRADE_UNCERTAIN;
        content->band[b].reason = share < TRUSTED_OWN_SHARE
                                      ? "most of the sound in this band leaks in from a louder one"
                                      : "only part of this band holds sound";
    }
    content->is_narrow |= (is_empty || partial) && band.nominal_hz >= LOWEST_ESSENTIAL_HZ &&
                          band.nominal_hz <= HIGHEST_ESSENTIAL_HZ;
}

tr_status tr_decay_content_of(const float *samples, size_t frames, double rate_hz,
                              tr_band_set band_set, tr_decay_content *content, tr_error *error)
{
    const size_t used = tr_min_size(frames, tr_frames(LONGEST_S, rate_hz));
    const tr_window window = {.frames = used, .rise = used / OPENING_PART, .fall = used / 2};
    tr_stft stft;

    *content = (tr_decay_content){.tonal = false};

    /* The lowest octave takes two of its cycles to resolve. */
    if (used < tr_frames(2.0 * TR_LEVEL_S, rate_hz)) {
        return TR_OK;
    }
    TR_TRY(tr_stft_open(&stft, window, tr_power_of_two(used), error));
    stft.offset = tr_offset_of(samples, used);
    tr_stft_transform(&stft, samples, used, 0);
    for (size_t b = 0;
         b < tr_band_count(band_set) && tr_band_fits(tr_band_at(band_set, b), rate_hz); ++b) {
        judge_band(stft.fft, rate_hz, tr_band_at(band_set, b), b, content);
    }
    content->tonal = used >= tr_frames(SHORTEST_TONE_S, rate_hz) &&
                     flatness_db(stft.fft, rate_hz) < TONAL_FLATNESS_DB;
    tr_stft_close(&stft);
    return TR_OK;
}
