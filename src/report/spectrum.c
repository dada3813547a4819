#include "report/spectrum.h"

#include "acoustics/signal/levels.h"
#include "base/maths.h"
#include "dsp/fft.h"
#include "files/text/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double LEAD_S = 0.05;     /* before the onset, for a filter's pre-ringing */
static const double SHORTEST_S = 0.5;  /* after it, for a loudspeaker's lowest octave */
static const double WIDEST_BIN_HZ = 2; /* a short response is padded to this resolution */

static const double ECHO_OVER_NOISE_DB = 20.0;
static const double LOWEST_DB = -300.0;

typedef struct {
    size_t start;
    size_t onset;
    size_t end;
} stretch;

double tr_bins_mean(const double *bins, size_t count, double from, double to)
{
    const double last = (double)(count - 1);

    if (to - from < 1.0 || from >= last) {
        const double middle = fmin(0.5 * (from + to), last);
        const size_t below = (size_t)middle;
        const size_t above = tr_min_size(below + 1, count - 1);

        return bins[below] + (middle - (double)below) * (bins[above] - bins[below]);
    }

    /* A bin reaches half a place to either side. */
    const double end = fmin(to, last);
    double sum = 0.0;

    for (size_t i = (size_t)lround(from); i <= (size_t)lround(end); ++i) {
        sum += bins[i] * (fmin(end, (double)i + 0.5) - fmax(from, (double)i - 0.5));
    }
    return sum / (end - from);
}

size_t tr_points_to_last_echo(const tr_decay_curve *curve, double level_db)
{
    const double least_db = fmax(level_db, curve->noise_db + ECHO_OVER_NOISE_DB);
    size_t points = curve->energy_points;

    while (points > 0 && curve->energy_db[points - 1] <= least_db) {
        --points;
    }
    return points;
}

static stretch stretch_of(const tr_audio *audio, const tr_decay_curve *curve)
{
    if (!curve) {
        return (stretch){
            .end = tr_min_size(audio->frames, tr_frames(TR_MAX_RESPONSE_S, audio->rate_hz))};
    }

    const double echoes_s = curve->step_s * (double)tr_points_to_last_echo(curve, -HUGE_VAL);
    const size_t shortest = curve->onset + tr_frames(fmax(SHORTEST_S, echoes_s), audio->rate_hz);
    const size_t longest = curve->onset + tr_frames(TR_MAX_RESPONSE_S, audio->rate_hz);

    return (stretch){
        .start = curve->onset - tr_min_size(curve->onset, tr_frames(LEAD_S, audio->rate_hz)),
        .onset = curve->onset,
        .end = tr_min_size(tr_min_size(audio->frames, longest), tr_max_size(curve->end, shortest)),
    };
}

/* The mean of the bins in each cell. */
static void add_cells(const double *bins, size_t count, double bins_per_hz, double *cells)
{
    const double step = 1.0 / TR_SPECTRUM_CELLS_PER_OCTAVE;

    for (size_t cell = 0; cell < TR_SPECTRUM_CELLS; ++cell) {
        const double low = TR_SPECTRUM_LOW_HZ * bins_per_hz * exp2(((double)cell - 0.5) * step);

        cells[cell] += tr_bins_mean(bins, count, low, low * exp2(step));
    }
}

/* At the middle of each cell, between the two nearest bins, with time counted from the onset. */
static void read_phase(const tr_fft *fft, double bins_per_hz, size_t onset, double *phase)
{
    const double radians = 2.0 * M_PI * (double)onset / (double)fft->size; /* a bin */

    for (size_t cell = 0; cell < TR_SPECTRUM_CELLS; ++cell) {
        const double hz = TR_SPECTRUM_LOW_HZ * exp2((double)cell / TR_SPECTRUM_CELLS_PER_OCTAVE);
        const size_t below = tr_min_size((size_t)(hz * bins_per_hz), fft->bins - 2);
        const double share = hz * bins_per_hz - (double)below;

        phase[cell] = carg(tr_phasor(radians * (double)below) *
                           ((1.0 - share) * fft->spectrum[below] +
                            share * tr_phasor(radians) * fft->spectrum[below + 1]));
    }
}

/* Group delay is Re(FFT(t x) / FFT(x)), which needs no unwrapping of phase. */
static void add_channel(const tr_audio *audio, size_t channel, stretch part, tr_fft *fft,
                        double complex *plain, double share, tr_spectrum *spectrum)
{
    const size_t frames = part.end - part.start;
    const double bins_per_hz = (double)fft->size / audio->rate_hz;

    tr_fft_load(fft, audio->samples[channel] + part.start, frames);
    tr_fft_forward(fft);
    memcpy(plain, fft->spectrum, fft->bins * sizeof *plain);
    read_phase(fft, bins_per_hz, part.onset - part.start, spectrum->phase);

    tr_fft_load(fft, audio->samples[channel] + part.start, frames);
    for (size_t i = 0; i < frames; ++i) {
        fft->samples[i] *= ((double)(part.start + i) - (double)part.onset) / audio->rate_hz;
    }
    tr_fft_forward(fft);

    /* The samples are spent, and have room for one value a bin. */
    double *const values = fft->samples;
    double *const cells[] = {spectrum->power, spectrum->moment_s};
    const double complex *const factors[] = {plain, fft->spectrum};

    for (size_t which = 0; which < TR_COUNT(cells); ++which) {
        for (size_t k = 0; k < fft->bins; ++k) {
            values[k] = share * (creal(plain[k]) * creal(factors[which][k]) +
                                 cimag(plain[k]) * cimag(factors[which][k]));
        }
        add_cells(values, fft->bins, bins_per_hz, cells[which]);
    }
}

tr_status tr_spectrum_measure(const tr_audio *audio, size_t channel, const tr_decay_curve *curve,
                              tr_spectrum *spectrum, tr_error *error)
{
    const stretch part = stretch_of(audio, curve);
    const size_t least_size = (size_t)(audio->rate_hz / WIDEST_BIN_HZ);
    const size_t first = channel == TR_ALL_CHANNELS ? 0 : channel;
    const size_t count = channel == TR_ALL_CHANNELS ? audio->channels : 1;
    tr_fft *fft;

    /* Power needs twice the length, or a late echo would wrap round and act as an early one. */
    const size_t size = tr_max_size(2 * (part.end - part.start), least_size);

    TR_TRY(tr_fft_new(tr_fft_fast_size(size), &fft, error));

    double complex *const plain = malloc(fft->bins * sizeof(double complex));
    const tr_status status = plain ? TR_OK : tr_fail_memory(error);

    *spectrum = (tr_spectrum){.top_hz = 0.5 * audio->rate_hz};
    for (size_t c = first; plain && c < first + count; ++c) {
        add_channel(audio, c, part, fft, plain, 1.0 / (double)count, spectrum);
    }
    free(plain);
    tr_fft_free(fft);
    return status;
}

static double cell_at(double hz)
{
    return log2(hz / TR_SPECTRUM_LOW_HZ) * TR_SPECTRUM_CELLS_PER_OCTAVE;
}

/* Under a triangle that is `octaves` wide at half its height. */
static double smoothed(const double *cells, double top_hz, double hz, double octaves)
{
    const double last = fmin(cell_at(top_hz), TR_SPECTRUM_CELLS - 1);
    const double centre = tr_clamp(cell_at(hz), 0.0, last);
    const double reach = fmax(octaves * TR_SPECTRUM_CELLS_PER_OCTAVE, 1.0);
    const size_t end = (size_t)fmin(centre + reach, last);
    double sum = 0.0;
    double weights = 0.0;

    for (size_t cell = (size_t)ceil(fmax(centre - reach, 0.0)); cell <= end; ++cell) {
        const double weight = 1.0 - fabs((double)cell - centre) / reach;

        sum += weight * cells[cell];
        weights += weight;
    }
    return hz <= top_hz ? sum / weights : (double)NAN;
}

double tr_spectrum_level_db(const tr_spectrum *spectrum, double hz, double octaves)
{
    return tr_power_to_db(smoothed(spectrum->power, spectrum->top_hz, hz, octaves));
}

double tr_spectrum_delay_s(const tr_spectrum *spectrum, double hz, double octaves)
{
    return smoothed(spectrum->moment_s, spectrum->top_hz, hz, octaves) /
           smoothed(spectrum->power, spectrum->top_hz, hz, octaves);
}

static void add_position(tr_mean_response *mean, const tr_spectrum *position)
{
    tr_spectrum *const sum = &mean->spectrum;

    if (mean->positions++ == 0) {
        *sum = *position;
        return;
    }
    sum->top_hz = fmin(sum->top_hz, position->top_hz);
    for (size_t cell = 0; cell < TR_SPECTRUM_CELLS; ++cell) {
        sum->power[cell] += (position->power[cell] - sum->power[cell]) / (double)mean->positions;
        sum->phase[cell] = 0.0;
    }
}

tr_status tr_mean_response_add(tr_mean_response *mean, const tr_audio *audio,
                               const tr_analysis *analysis, tr_error *error)
{
    for (size_t c = 0; c < audio->channels; ++c) {
        if (analysis->channel[c].source.kind != TR_SOURCE_IMPULSE) {
            continue;
        }

        tr_decay_curve *curve = NULL;
        tr_spectrum position;
        tr_status status = tr_decay_curve_new(audio, c, &curve, error);

        if (status == TR_ERR_SIGNAL) {
            continue;
        }
        if (status == TR_OK) {
            status = tr_spectrum_measure(audio, c, curve, &position, error);
        }
        tr_decay_curve_free(curve);
        TR_TRY(status);
        add_position(mean, &position);
    }
    return TR_OK;
}

static void print_response(FILE *out, const tr_mean_response *mean)
{
    const tr_spectrum *const spectrum = &mean->spectrum;

    fprintf(out, "* Frequency response from tailroom %s, at its true gain\n", TR_VERSION);
    if (mean->positions > 1) {
        fprintf(out, "* The mean power of %zu positions, which has no phase\n", mean->positions);
    } else {
        fputs("* The phase counts from the onset\n", out);
    }
    fprintf(out, "* Each row covers 1/%d octave\n* Freq(Hz) SPL(dB) Phase(degrees)\n",
            TR_SPECTRUM_CELLS_PER_OCTAVE);
    for (size_t cell = 0; cell < TR_SPECTRUM_CELLS; ++cell) {
        const double hz = TR_SPECTRUM_LOW_HZ * exp2((double)cell / TR_SPECTRUM_CELLS_PER_OCTAVE);

        if (hz <= spectrum->top_hz) {
            fprintf(out, "%.3f %.3f %.2f\n", hz,
                    fmax(tr_power_to_db(spectrum->power[cell]), LOWEST_DB),
                    spectrum->phase[cell] * 180.0 / M_PI);
        }
    }
}

tr_status tr_mean_response_write(const tr_mean_response *mean, const char *path, bool force,
                                 tr_error *error)
{
    if (mean->positions == 0) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "%s is not written: only an impulse response has a frequency response",
                       path);
    }

    char *text = NULL;
    size_t size = 0;
    FILE *const out = open_memstream(&text, &size);

    if (out) {
        print_response(out, mean);
    }

    const tr_status status =
        out && fclose(out) == 0 ? tr_text_write(path, text, force, error) : tr_fail_memory(error);

    free(text);
    return status;
}
