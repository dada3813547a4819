#include "report/response_text.h"

#include "base/maths.h"
#include "files/text/text_file.h"

#include <stdio.h>
#include <stdlib.h>

static const double LOWEST_DB = -300.0;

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

    if (!out) {
        return tr_fail_memory(error);
    }
    print_response(out, mean);

    const tr_status status =
        fclose(out) == 0 ? tr_text_write(path, text, force, error) : tr_fail_memory(error);

    free(text);
    return status;
}
