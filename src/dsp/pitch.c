/*
 * Finds the peaks of a spectrum, and the series of partials that explains them best. A stiff
 * string's partial k lies at k f0 sqrt(1 + B k^2), so the series is fitted with its stretch B.
 */
#include "dsp/pitch.h"

#include "base/maths.h"
#include "dsp/fft.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_PEAKS = 32,
    ANCHORS = 4,       /* each of the strongest peaks is tried */
    ANCHOR_ORDERS = 8, /*   as each of the first partials */
    REFITS = 4,
};

static const double LOWEST_HZ = 25.0;
static const double HIGHEST_HZ = 4500.0;
static const double QUIETEST_DB = -80.0; /* of the strongest partial, against full scale */
static const double VAGUEST_HZ = 0.7;    /*   and its error; that of rumble's peaks is larger */
static const double PEAK_RANGE_DB = -50.0;
static const double LEAST_PEAK_DB = 12.0; /* over the noise beside it */
static const double LEAST_SHARE = 0.5;    /* of the power, for a series to be a note */

/* In bins of the unpadded window: its main lobe, and beyond that, where noise is measured. */
static const double LOBE_BINS = 3.0;
static const double NOISE_BINS = 2.5;

static const double MATCH_CENTS = 35.0;
static const double STRAY_CENTS = 0.5; /* of a real string's partials from the formula */
static const double USUAL_STRETCH = 3e-4;
static const double CENT = M_LN2 / 1200.0;

typedef struct {
    double hz;
    double error_hz; /* the deviation that the noise beside it causes */
    double height;   /* the power of its highest bin */
    double power;    /* of its main lobe */
} peak;

typedef struct {
    size_t count;
    const peak *peaks[MOST_PEAKS];
    double orders[MOST_PEAKS];
    double first_hz;
    double stretch; /* B / (1 + B), since the first partial is stretched too */
} series;

struct tr_pitch {
    double rate_hz;
    tr_fft *fft;
    size_t frames;
    float *heard; /* from the oldest to the latest */
    float *window;
    size_t count;
    peak peaks[MOST_PEAKS + 1]; /* the strongest first */
};

tr_status tr_pitch_new(double rate_hz, tr_pitch **pitch, tr_error *error)
{
    const size_t frames = tr_frames(TR_PITCH_WINDOW_S, rate_hz);
    tr_pitch *const made = calloc(1, sizeof *made);

    *pitch = NULL;
    if (!made || !(made->heard = calloc(2 * frames, sizeof(float))) ||
        tr_fft_new(tr_fft_fast_size(3 * frames), &made->fft, NULL) != TR_OK) {
        tr_pitch_free(made);
        return tr_fail_memory(error);
    }
    made->rate_hz = rate_hz;
    made->frames = frames;
    made->window = made->heard + frames;

    /* Hann's window squared. Its side lobes fall by 30 dB an octave; a full-scale sine gives 1. */
    for (size_t i = 0; i < frames; ++i) {
        made->window[i] = (float)(pow(sin(M_PI * ((double)i + 0.5) / (double)frames), 4.0) * 16.0 /
                                  (3.0 * (double)frames));
    }
    *pitch = made;
    return TR_OK;
}

void tr_pitch_free(tr_pitch *pitch)
{
    if (pitch) {
        tr_fft_free(pitch->fft);
        free(pitch->heard);
        free(pitch);
    }
}

void tr_pitch_feed(tr_pitch *pitch, const float *samples, size_t frames)
{
    const size_t fresh = tr_min_size(frames, pitch->frames);
    const size_t kept = pitch->frames - fresh;

    memmove(pitch->heard, pitch->heard + fresh, kept * sizeof(float));
    memcpy(pitch->heard + kept, samples + frames - fresh, fresh * sizeof(float));
}

static double power_in(const tr_fft *fft, size_t first, size_t count)
{
    double power = 0.0;

    for (size_t bin = first; bin < first + count; ++bin) {
        power += tr_bin_power(fft->spectrum[bin]);
    }
    return power;
}

/* A parabola through the logarithms of three bins finds the top. A decay widens it evenly. */
static void consider_peak(tr_pitch *pitch, size_t bin)
{
    const tr_fft *const fft = pitch->fft;
    const double padding = (double)fft->size / (double)pitch->frames;
    const size_t lobe = (size_t)(LOBE_BINS * padding);
    const size_t beside = (size_t)(NOISE_BINS * padding);
    const double below = power_in(fft, bin - 1, 1);
    const double height = power_in(fft, bin, 1);
    const double above = power_in(fft, bin + 1, 1);

    if (!(height > below && height >= above)) {
        return;
    }

    const double lower = power_in(fft, bin - lobe - beside, beside) / (double)beside;
    const double upper = power_in(fft, bin + lobe + 1, beside) / (double)beside;
    const double offset = 0.5 * log(below / above) / log(below * above / (height * height));
    size_t place = pitch->count;

    if (height < tr_db_to_power(LEAST_PEAK_DB) * fmin(lower, upper)) {
        return;
    }
    for (; place > 0 && pitch->peaks[place - 1].height < height; --place) {
        pitch->peaks[place] = pitch->peaks[place - 1];
    }
    pitch->peaks[place] = (peak){
        .hz = ((double)bin + offset) * pitch->rate_hz / (double)fft->size,
        .error_hz = sqrt(0.5 * (lower + upper) / height) / TR_PITCH_WINDOW_S,
        .height = height,
        .power = power_in(fft, bin - lobe, 2 * lobe + 1),
    };
    pitch->count = tr_min_size(pitch->count + 1, MOST_PEAKS);
}

/* Returns the power of the range that it has searched. */
static double find_peaks(tr_pitch *pitch)
{
    tr_fft *const fft = pitch->fft;
    const double bins_per_hz = (double)fft->size / pitch->rate_hz;
    const size_t first = (size_t)(LOWEST_HZ * bins_per_hz);
    const size_t end = tr_min_size((size_t)(HIGHEST_HZ * bins_per_hz), fft->bins - first);

    for (size_t i = 0; i < fft->size; ++i) {
        fft->samples[i] = i < pitch->frames ? (double)(pitch->window[i] * pitch->heard[i]) : 0.0;
    }
    tr_fft_forward(fft);
    pitch->count = 0;
    for (size_t bin = first; bin < end; ++bin) {
        consider_peak(pitch, bin);
    }
    while (pitch->count > 0 && pitch->peaks[pitch->count - 1].height <
                                   tr_db_to_power(PEAK_RANGE_DB) * pitch->peaks[0].height) {
        --pitch->count;
    }
    return power_in(fft, first, end - first);
}

static double partial_hz(const series *note, double order)
{
    return order * note->first_hz * sqrt(1.0 + note->stretch * (order * order - 1.0));
}

/*
 * Weighted least squares of (f_k / k)^2 over k^2. A prior keeps the stretch small where the
 * partials leave it open. With `robust`, Cauchy's weights discount one that hum or another string
 * has pulled.
 */
static void fit(series *note, bool robust)
{
    double sum = 0.0;
    double sum_x = 0.0;
    double sum_y = 0.0;
    double sum_xx = 1.0 / tr_square(USUAL_STRETCH);
    double sum_xy = 0.0;

    for (size_t i = 0; i < note->count; ++i) {
        const peak *const partial = note->peaks[i];
        const double order = note->orders[i];
        const double variance =
            tr_square(partial->error_hz / partial->hz) + tr_square(STRAY_CENTS * CENT);
        const double miss = robust ? log(partial->hz / partial_hz(note, order)) : 0.0;
        const double weight =
            1.0 / (4.0 * variance + tr_square(miss)); /* squaring doubles an error */
        const double x = order * order - 1.0;
        const double y = tr_square(partial->hz / (order * note->first_hz));

        sum += weight;
        sum_x += weight * x;
        sum_y += weight * y;
        sum_xx += weight * x * x;
        sum_xy += weight * x * y;
    }

    const double slope = (sum * sum_xy - sum_x * sum_y) / (sum * sum_xx - sum_x * sum_x);
    const double start = (sum_y - slope * sum_x) / sum;

    note->stretch = slope / start;
    note->first_hz *= sqrt(start);
}

/* Each partial that is found refines where the next is looked for. */
static series follow_series(const tr_pitch *pitch, double first_hz)
{
    series note = {.first_hz = first_hz};

    for (size_t order = 1; (double)order * first_hz < HIGHEST_HZ && note.count < pitch->count;
         ++order) {
        const double hz = partial_hz(&note, (double)order);
        const double reach_hz = fmin(MATCH_CENTS * CENT * hz, first_hz / 8.0);
        size_t i = 0;

        while (i < pitch->count && !(fabs(pitch->peaks[i].hz - hz) < reach_hz)) {
            ++i;
        }
        if (i < pitch->count) {
            note.peaks[note.count] = &pitch->peaks[i];
            note.orders[note.count++] = (double)order;
            fit(&note, false);
        }
    }
    return note;
}

/* An octave too high leaves peaks unexplained, and an octave too low leaves gaps between them. */
static double score(const series *note)
{
    double sum = 0.0;

    for (size_t i = 0; i < note->count; ++i) {
        sum += sqrt(note->peaks[i]->height * (double)(i + 1) / note->orders[i]);
    }
    return sum;
}

double tr_pitch_read_hz(tr_pitch *pitch)
{
    const double whole = find_peaks(pitch);
    series best = {0};
    double power = 0.0;

    if (pitch->count == 0 || pitch->peaks[0].height < tr_db_to_power(QUIETEST_DB) ||
        pitch->peaks[0].error_hz > VAGUEST_HZ) {
        return (double)NAN;
    }
    for (size_t i = 0; i < tr_min_size(pitch->count, ANCHORS); ++i) {
        for (size_t order = 1;
             order <= ANCHOR_ORDERS && pitch->peaks[i].hz >= LOWEST_HZ * (double)order; ++order) {
            const series note = follow_series(pitch, pitch->peaks[i].hz / (double)order);

            best = score(&note) > score(&best) ? note : best;
        }
    }
    for (size_t i = 0; i < best.count; ++i) {
        power += best.peaks[i]->power;
    }
    if (power < LEAST_SHARE * whole) {
        return (double)NAN;
    }
    for (size_t i = 0; i < REFITS; ++i) {
        fit(&best, true);
    }
    return best.first_hz;
}
