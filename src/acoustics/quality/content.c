/*
 * One windowed spectrum of the decay. The window opens slowly, so that neither the direct sound nor
 * the click of a cut counts as sound of a band.
 */
#include "acoustics/quality/content.h"

#include "base/maths.h"
#include "dsp/fft.h"

enum {
    OPENING_PART = 8,
    CLOSING_PART = 2,
    CELLS = 8,      /* equal parts of a band */
    MOST_EMPTY = 1, /* of those */
    TONE_OCTAVES = 5
};

static const double SHORTEST_S = 0.04;       /* resolves the lowest octave */
static const double LONGEST_S = 0.68;        /* 2^15 frames at 48 kHz */
static const double CLIFF_DB = -35.0;        /* deeper than a room's dips */
static const double LOWEST_CLIFF_HZ = 170.0; /* below this, one mode can stand that far out */

static const double LOWEST_TONE_HZ = 177.0;    /* lower, a room's own modes are tones */
static const double SHORTEST_TONE_S = 0.2;     /* resolves a note's partials */
static const double TONAL_FLATNESS_DB = -12.0; /* reverberation has -2.5 dB */
static const double EDGE_DB = -20.0;           /* in an octave, as a crossover falls */

typedef struct {
    const double *power;
    size_t bins;
    double bin_hz;
} periodogram;

static size_t bin_at(const periodogram *spectrum, double hz)
{
    return (size_t)fmin(round(hz / spectrum->bin_hz), (double)spectrum->bins);
}

static double density(const periodogram *spectrum, double from_hz, double to_hz)
{
    const size_t from = bin_at(spectrum, from_hz);
    const size_t to = tr_min_size(tr_max_size(bin_at(spectrum, to_hz), from + 1), spectrum->bins);
    double sum = 0.0;

    for (size_t k = from; k < to; ++k) {
        sum += spectrum->power[k];
    }
    return from < to ? sum / (double)(to - from) : 0.0;
}

/* The band's Butterworth filter passes 1 / (1 + x^6) of the power, with x = 1 at either edge. */
static double own_share(const periodogram *spectrum, tr_band band)
{
    const double margin_hz = spectrum->bin_hz;
    double inside = 0.0;
    double all = 0.0;

    for (size_t k = 1; k < spectrum->bins; ++k) {
        const double hz = (double)k * spectrum->bin_hz;
        const double top = tr_square(hz * hz - band.low_hz * band.high_hz);
        const double bottom = tr_square(hz * (band.high_hz - band.low_hz));
        const double bottom_cubed = bottom * bottom * bottom;
        const double passed = spectrum->power[k] * bottom_cubed / (bottom_cubed + top * top * top);

        all += passed;
        inside += hz >= band.low_hz - margin_hz && hz <= band.high_hz + margin_hz ? passed : 0.0;
    }
    return all > 0.0 ? inside / all : 1.0;
}

/* A notch is no cliff: the half octave beyond the edge must be empty too. */
static bool is_partial(const periodogram *spectrum, tr_band band)
{
    const double cell_hz = (band.high_hz - band.low_hz) / CELLS;
    const double edge_hz = (MOST_EMPTY + 1) * cell_hz;
    double loudest = 0.0;

    for (size_t c = 0; c < CELLS; ++c) {
        const double from_hz = band.low_hz + (double)c * cell_hz;

        loudest = fmax(loudest, density(spectrum, from_hz, from_hz + cell_hz));
    }

    const double empty = loudest * tr_db_to_power(CLIFF_DB);

    return band.low_hz > LOWEST_CLIFF_HZ &&
           (density(spectrum, band.high_hz - edge_hz, band.high_hz * M_SQRT2) < empty ||
            density(spectrum, band.low_hz * M_SQRT1_2, band.low_hz + edge_hz) < empty);
}

/* Whether a wider sound ends in this stretch, as a subwoofer's does. That is steep, but no tone. */
static bool is_upper_edge(const periodogram *spectrum, double from_hz, double to_hz)
{
    const double own = density(spectrum, from_hz, to_hz);

    return density(spectrum, 0.5 * from_hz, from_hz) > 0.5 * own &&
           density(spectrum, to_hz, 2.0 * to_hz) < own * tr_db_to_power(EDGE_DB);
}

/* Spectral flatness, the geometric mean over the arithmetic, by third octave and weighted by
 * energy. */
static double flatness_db(const periodogram *spectrum)
{
    double weighted_db = 0.0;
    double energy = 0.0;

    for (int third = 0; third < 3 * TONE_OCTAVES; ++third) {
        const double from_hz = LOWEST_TONE_HZ * exp2(third / 3.0);
        const double to_hz = from_hz * cbrt(2.0);
        const size_t from = bin_at(spectrum, from_hz);
        const size_t to = bin_at(spectrum, to_hz);
        const double mean =
            is_upper_edge(spectrum, from_hz, to_hz) ? 0.0 : density(spectrum, from_hz, to_hz);

        for (size_t k = from; k < to && mean > 0.0; ++k) {
            weighted_db += mean * tr_power_to_db(spectrum->power[k] / mean);
            energy += mean;
        }
    }
    return energy > 0.0 ? weighted_db / energy : 0.0;
}

static periodogram transform(tr_fft *fft, const float *samples, size_t frames, double rate_hz)
{
    const size_t opening = frames / OPENING_PART;
    const size_t closing = frames / CLOSING_PART;
    double offset = 0.0;

    for (size_t i = frames - closing; i < frames; ++i) {
        offset += (double)samples[i] / (double)closing;
    }
    for (size_t i = 0; i < frames; ++i) {
        const double rise =
            fmin(fmin((double)i / (double)opening, (double)(frames - i) / (double)closing), 1.0);

        fft->samples[i] = ((double)samples[i] - offset) * rise * rise * rise *
                          (10.0 + rise * (6.0 * rise - 15.0));
    }
    tr_fft_forward(fft);
    for (size_t k = 0; k < fft->bins; ++k) {
        fft->samples[k] = tr_square(creal(fft->spectrum[k])) + tr_square(cimag(fft->spectrum[k]));
    }
    return (periodogram){fft->samples, fft->bins, rate_hz / (double)fft->size};
}

tr_status tr_decay_content_of(const float *samples, size_t frames, double rate_hz,
                              tr_band_set band_set, tr_decay_content *content, tr_error *error)
{
    const size_t used = tr_min_size(frames, tr_frames(LONGEST_S, rate_hz));
    tr_fft *fft = NULL;

    *content = (tr_decay_content){.tonal = false};
    for (size_t b = 0; b < TR_MAX_BANDS; ++b) {
        content->band[b].own_share = 1.0;
    }
    if (used < tr_frames(SHORTEST_S, rate_hz)) {
        return TR_OK;
    }
    TR_TRY(tr_fft_new(tr_power_of_two(used), &fft, error));

    const periodogram spectrum = transform(fft, samples, used, rate_hz);

    for (size_t b = 0;
         b < tr_band_count(band_set) && 2.0 * tr_band_at(band_set, b).high_hz < rate_hz; ++b) {
        const tr_band band = tr_band_at(band_set, b);

        content->band[b] =
            (tr_band_content){own_share(&spectrum, band), is_partial(&spectrum, band)};
    }
    content->tonal =
        used >= tr_frames(SHORTEST_TONE_S, rate_hz) && flatness_db(&spectrum) < TONAL_FLATNESS_DB;
    tr_fft_free(fft);
    return TR_OK;
}
