/*
 * The recording is correlated with the sweep at a low rate, and whitened so that hum, rumble and
 * the room's colour count for nothing. A response is then a sudden rise in a low and a high band at
 * once. Other sounds, and other sweeps, reach the two bands at different times.
 */
#include "acoustics/sweep/search.h"

#include "acoustics/signal/levels.h"
#include "acoustics/sweep/margins.h"
#include "base/maths.h"
#include "dsp/resample.h"

#include <stdlib.h>
#include <string.h>

enum {
    BANDS = 2,
    FEWEST_WHITENING_BANDS = 16,
    MAX_TRIES = 4 * TR_MAX_ARRIVALS,

    /* In steps of the envelope. */
    TOGETHER = 6,
    QUIET_FROM = 100, /* before a peak */
    QUIET_TO = 50
};

static const double SEARCH_RATE_HZ = 8000.0;        /* low, for speed */
static const double STEP_S = 0.005;                 /* holds a direct sound */
static const double RUMBLE_HZ = 150.0;              /* traffic and fans lie lower */
static const double WHITENING_HZ = 20.0;            /* parts the harmonics of hum */
static const double BAND_FROM[BANDS] = {0.0, 0.35}; /* as shares of the range that is searched */
static const double BAND_TO[BANDS] = {0.25, 1.0};
static const double RISE = 20.0;       /* in power, over what comes before: noise alone does less */
static const double SKIRT = 3.0;       /* in frequency, beyond which a loudspeaker is silent */
static const double USUAL_SHARE = 0.7; /* up to half of the steps lie outside the recording */

typedef struct {
    double from_hz;
    double to_hz;
} search_range;

/* Tried in turn: any loudspeaker, a woofer, a subwoofer, a tweeter. */
static const search_range RANGES[] = {
    {0.0, INFINITY}, {0.0, 500.0}, {0.0, 140.0}, {2000.0, INFINITY}};

typedef struct {
    const tr_audio *recording;
    tr_fft *fft;
    double bin_hz;
    double complex *sweep; /* its spectrum */
    double complex *cross;

    const search_range *range;
    size_t first_bin;
    size_t last_bin;

    size_t step;        /* in frames */
    size_t early_steps; /* of the envelopes, before the recording starts */
    size_t steps;
    double *candidates; /* the envelopes' sum, and zero where a peak has been dealt with */
} search;

/* After the candidates come an envelope for each band, and as much scratch. */
static double *envelope_of(const search *state, size_t band)
{
    return state->candidates + (band + 1) * state->steps;
}

/* False if the sweep has little or nothing in the range. */
static bool choose_bins(search *state)
{
    double strongest = 0.0;

    for (size_t k = 0; k < state->fft->bins; ++k) {
        strongest = fmax(strongest, tr_bin_power(state->sweep[k]) * (double)k);
    }
    for (size_t k = 1; k < state->fft->bins; ++k) {
        const double hz = (double)k * state->bin_hz;

        if (hz >= state->range->from_hz && hz <= state->range->to_hz &&
            tr_bin_power(state->sweep[k]) * (double)k >= TR_EDGE_POWER * strongest) {
            state->first_bin = state->first_bin ? state->first_bin : k;
            state->last_bin = k;
        }
    }
    state->first_bin = tr_max_size(
        state->first_bin, tr_min_size((size_t)(RUMBLE_HZ / state->bin_hz), state->last_bin / 8));
    return state->last_bin > state->first_bin + state->first_bin / 2;
}

/* A clap or another sweep can pass for this one in a narrow range, but sounds outside it too. */
static bool keeps_to_range(const search *state)
{
    double heard[2] = {0.0, 0.0}; /* outside, inside */
    double played[2] = {0.0, 0.0};

    for (size_t k = 1; k < state->fft->bins; ++k) {
        const double hz = (double)k * state->bin_hz;
        const bool inside = k >= state->first_bin && k < state->last_bin;

        if (inside || hz > SKIRT * state->range->to_hz ||
            (hz > RUMBLE_HZ && hz < state->range->from_hz / SKIRT)) {
            heard[inside] += tr_bin_power(state->fft->spectrum[k]);
            played[inside] += tr_bin_power(state->sweep[k]);
        }
    }
    return TR_UNMISTAKABLE * heard[0] <= heard[1] * fmax(played[0] / played[1], 1.0);
}

static void correlate_whitened(search *state)
{
    const double span_hz = (double)(state->last_bin - state->first_bin) * state->bin_hz;
    const size_t bands = tr_max_size((size_t)(span_hz / WHITENING_HZ), FEWEST_WHITENING_BANDS);
    const size_t width = (state->last_bin - state->first_bin) / bands + 1;

    for (size_t from = state->first_bin; from < state->last_bin; from += width) {
        const size_t to = tr_min_size(from + width, state->last_bin);
        double power = 0.0;

        for (size_t k = from; k < to; ++k) {
            state->cross[k] = state->fft->spectrum[k] * conj(state->sweep[k]);
            power += tr_bin_power(state->cross[k]);
        }

        const double gain = power > 0.0 ? sqrt((double)(to - from) / power) : 0.0;

        for (size_t k = from; k < to; ++k) {
            state->cross[k] *= gain;
        }
    }
}

/* Adds the correlation's energy in one band to its envelope, and returns the highest step. */
static double add_envelope(search *state, size_t band)
{
    tr_fft *const fft = state->fft;
    const double span = (double)(state->last_bin - state->first_bin);
    const size_t from = state->first_bin + (size_t)(BAND_FROM[band] * span);
    const size_t to = state->first_bin + (size_t)(BAND_TO[band] * span);
    size_t at = fft->size - state->early_steps * state->step;
    double highest = 0.0;

    for (size_t k = 0; k < fft->bins; ++k) {
        fft->spectrum[k] = k >= from && k < to ? state->cross[k] : 0.0;
    }
    tr_fft_inverse(fft);

    for (size_t s = 0; s < state->steps; ++s) {
        double energy = 0.0;

        for (size_t i = 0; i < state->step; ++i) {
            energy += tr_square(fft->samples[at]);
            at = at + 1 < fft->size ? at + 1 : 0;
        }
        envelope_of(state, band)[s] += energy;
        state->candidates[s] += energy;
        highest = fmax(highest, energy);
    }
    return highest;
}

static bool rises_in_each_band(const search *state, size_t peak)
{
    if (peak < QUIET_FROM || peak + TOGETHER >= state->steps) {
        return false;
    }
    for (size_t b = 0; b < BANDS; ++b) {
        double height = 0.0;
        double before = 0.0;

        for (size_t s = peak - TOGETHER; s <= peak + TOGETHER; ++s) {
            height = fmax(height, envelope_of(state, b)[s]);
        }
        for (size_t s = peak - QUIET_FROM; s < peak - QUIET_TO; ++s) {
            before += envelope_of(state, b)[s] / (QUIET_FROM - QUIET_TO);
        }
        if (height <= RISE * before) {
            return false;
        }
    }
    return true;
}

static double usual_step(const search *state)
{
    memcpy(envelope_of(state, BANDS), state->candidates, state->steps * sizeof(double));
    return tr_quantile(envelope_of(state, BANDS), state->steps, USUAL_SHARE);
}

static void pick_peaks(search *state, double apart_s, tr_arrivals *arrivals)
{
    const double step_s = (double)state->step / state->recording->rate_hz;

    /* The bands of a narrow range are swept so close together that any noise rises in both. */
    double weakest = state->range == RANGES ? 0.0 : TR_UNMISTAKABLE * usual_step(state);

    for (size_t tries = 0; tries < MAX_TRIES && arrivals->count < TR_MAX_ARRIVALS; ++tries) {
        size_t peak = 0;
        size_t reach = QUIET_TO;

        for (size_t s = 0; s < state->steps; ++s) {
            peak = state->candidates[s] > state->candidates[peak] ? s : peak;
        }
        if (state->candidates[peak] <= weakest) {
            return;
        }
        if (rises_in_each_band(state, peak)) {
            arrivals->time_s[arrivals->count++] =
                ((double)peak + 0.5 - (double)state->early_steps) * step_s;
            weakest = fmax(weakest, state->candidates[peak] / TR_UNMISTAKABLE);
            reach = tr_max_size(reach, (size_t)(apart_s / step_s) - TOGETHER);
        }

        const size_t from = peak - tr_min_size(peak, reach);

        memset(state->candidates + from, 0,
               (tr_min_size(peak + reach, state->steps) - from) * sizeof(double));
    }
}

static void correlate_channels(search *state, tr_arrivals *arrivals)
{
    double clearest = 0.0;

    for (size_t c = 0; c < state->recording->channels; ++c) {
        tr_fft_load(state->fft, state->recording->samples[c], state->recording->frames);
        tr_fft_forward(state->fft);
        if (keeps_to_range(state)) {
            correlate_whitened(state);

            const double low = add_envelope(state, 0);
            const double height = low + add_envelope(state, 1);

            arrivals->clearest = height > clearest ? c : arrivals->clearest;
            clearest = fmax(clearest, height);
        }
    }
}

static tr_status search_in(const tr_audio *sweep, double apart_s, const search_range *range,
                           const tr_audio *recording, tr_arrivals *arrivals, tr_error *error)
{
    search state = {recording, .range = range, .step = tr_frames(STEP_S, sweep->rate_hz)};

    state.early_steps = sweep->frames / state.step + QUIET_FROM;
    state.steps = state.early_steps + recording->frames / state.step + TOGETHER + 1;
    TR_TRY(tr_fft_new(tr_fft_fast_size(state.steps * state.step), &state.fft, error));
    state.bin_hz = sweep->rate_hz / (double)state.fft->size;
    state.sweep = calloc(2 * state.fft->bins, sizeof(double complex));
    state.candidates = calloc((BANDS + 2) * state.steps, sizeof(double));

    const bool has_memory = state.sweep && state.candidates;

    if (has_memory) {
        state.cross = state.sweep + state.fft->bins;
        tr_fft_load(state.fft, sweep->samples[0], sweep->frames);
        tr_fft_forward(state.fft);
        memcpy(state.sweep, state.fft->spectrum, state.fft->bins * sizeof(double complex));
    }
    if (has_memory && choose_bins(&state)) {
        correlate_channels(&state, arrivals);
        pick_peaks(&state, apart_s, arrivals);
    }
    free(state.candidates);
    free(state.sweep);
    tr_fft_free(state.fft);
    return has_memory ? TR_OK : tr_fail_memory(error);
}

tr_status tr_find_arrivals(const tr_excitation *excitation, const tr_audio *recording,
                           tr_arrivals *arrivals, tr_error *error)
{
    /* No two arrivals overlap, and a marker is not one, however like a short sweep it sounds. */
    const double apart_s = excitation->marked ? excitation->closing_s - excitation->opening_s
                                              : excitation->end_s - excitation->start_s;
    tr_audio *sweep = NULL;
    tr_audio *slow = NULL;

    *arrivals = (tr_arrivals){0};
    TR_TRY(tr_resample(excitation->sweep, SEARCH_RATE_HZ, &sweep, error));

    /* A sweep for a tweeter has too little at the low rate. */
    const bool treble = TR_DOMINANT * tr_samples_power(sweep->samples[0], sweep->frames) <
                        tr_samples_power(excitation->sweep->samples[0], excitation->sweep->frames);
    tr_status status = treble ? TR_OK : tr_resample(recording, SEARCH_RATE_HZ, &slow, error);

    for (size_t r = 0; status == TR_OK && arrivals->count == 0 && r < TR_COUNT(RANGES); ++r) {
        const bool fast = treble || RANGES[r].from_hz > 0.0;

        status = search_in(fast ? excitation->sweep : sweep, apart_s, &RANGES[r],
                           fast ? recording : slow, arrivals, error);
    }
    if (arrivals->count > 0) {
        (void)tr_quantile(arrivals->time_s, arrivals->count, 0.0); /* sorts them */
    }
    tr_audio_free(slow);
    tr_audio_free(sweep);
    return status;
}
