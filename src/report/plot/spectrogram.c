#include "report/plot/spectrogram.h"

#include "base/maths.h"
#include "dsp/fft.h"
#include "report/spectrum.h"

#include <stdlib.h>
#include <string.h>

enum {
    PADDING = 2 /* FFT size over window length, for smooth low rows */
};

typedef struct {
    tr_fft *fft;
    size_t frames;
    double *window;
    double *power; /* by bin */
} analyser;

static void add_frame(const tr_audio *audio, double centre_s, const analyser *with)
{
    const ptrdiff_t start = lround(centre_s * audio->rate_hz) - (ptrdiff_t)with->frames / 2;

    for (size_t c = 0; c < audio->channels; ++c) {
        memset(with->fft->samples, 0, with->fft->size * sizeof(double));
        for (size_t i = 0; i < with->frames; ++i) {
            const ptrdiff_t at = start + (ptrdiff_t)i;

            if (at >= 0 && at < (ptrdiff_t)audio->frames) {
                with->fft->samples[i] = with->window[i] * (double)audio->samples[c][at];
            }
        }
        tr_fft_forward(with->fft);
        for (size_t k = 0; k < with->fft->bins; ++k) {
            with->power[k] +=
                tr_square(creal(with->fft->spectrum[k])) + tr_square(cimag(with->fft->spectrum[k]));
        }
    }
}

static void fill_grid(const tr_audio *audio, tr_spectrogram_view view, const analyser *with,
                      tr_spectrogram *grid)
{
    const double column_s = (view.end_s - view.start_s) / TR_SPECTROGRAM_COLUMNS;
    const double row_ratio = pow(view.high_hz / view.low_hz, 1.0 / TR_SPECTROGRAM_ROWS);
    const size_t bins = with->fft->bins;

    /* Windows overlap by at least half, so that no echo falls between two of them. */
    const size_t per_column = (size_t)ceil(2.0 * column_s / view.window_s);

    for (size_t column = 0; column < TR_SPECTROGRAM_COLUMNS; ++column) {
        double bin = view.low_hz * (double)with->fft->size / audio->rate_hz;

        memset(with->power, 0, bins * sizeof(double));
        for (size_t i = 0; i < per_column; ++i) {
            add_frame(audio,
                      view.start_s +
                          column_s * ((double)column + ((double)i + 0.5) / (double)per_column),
                      with);
        }
        for (size_t row = 0; row < TR_SPECTROGRAM_ROWS; ++row) {
            grid->power[row][column] =
                bin < (double)bins ? tr_bins_mean(with->power, bins, bin, bin * row_ratio) : 0.0;
            bin *= row_ratio;
        }
    }
}

tr_status tr_spectrogram_measure(const tr_audio *audio, tr_spectrogram_view view,
                                 tr_spectrogram *grid, tr_error *error)
{
    analyser with = {.frames = tr_frames(view.window_s, audio->rate_hz)};

    TR_TRY(tr_fft_new(tr_fft_fast_size(PADDING * with.frames), &with.fft, error));
    with.window = malloc(with.frames * sizeof(double));
    with.power = malloc(with.fft->bins * sizeof(double));

    const tr_status status = with.window && with.power ? TR_OK : tr_fail_memory(error);

    if (status == TR_OK) {
        for (size_t i = 0; i < with.frames; ++i) {
            with.window[i] = tr_square(sin(M_PI * (double)i / (double)with.frames));
        }
        fill_grid(audio, view, &with, grid);
    }
    free(with.window);
    free(with.power);
    tr_fft_free(with.fft);
    return status;
}
