#include "report/plot/spectrogram.h"

#include "acoustics/signal/stft.h"
#include "base/maths.h"
#include "report/spectrum.h"

#include <stdlib.h>
#include <string.h>

enum {
    PADDING = 2 /* FFT size over window length, for smooth low rows */
};

static void fill_grid(const tr_audio *audio, tr_spectrogram_view view, const tr_stft *stft,
                      double *power, tr_spectrogram *grid)
{
    const double column_s = (view.end_s - view.start_s) / TR_SPECTROGRAM_COLUMNS;
    const double row_ratio = pow(view.high_hz / view.low_hz, 1.0 / TR_SPECTROGRAM_ROWS);
    const size_t bins = stft->fft->bins;

    /* Windows overlap by at least half, so that no echo falls between two of them. */
    const size_t per_column = (size_t)ceil(2.0 * column_s / view.window_s);

    for (size_t column = 0; column < TR_SPECTROGRAM_COLUMNS; ++column) {
        double bin = view.low_hz * (double)stft->fft->size / audio->rate_hz;

        memset(power, 0, bins * sizeof(double));
        for (size_t i = 0; i < per_column; ++i) {
            const double centre_s =
                view.start_s + column_s * ((double)column + ((double)i + 0.5) / (double)per_column);

            tr_stft_add_power(stft, audio,
                              lround(centre_s * audio->rate_hz) - (ptrdiff_t)stft->frames / 2,
                              power);
        }
        for (size_t row = 0; row < TR_SPECTROGRAM_ROWS; ++row) {
            grid->power[row][column] =
                bin < (double)bins ? tr_bins_mean(power, bins, bin, bin * row_ratio) : 0.0;
            bin *= row_ratio;
        }
    }
}

tr_status tr_spectrogram_measure(const tr_audio *audio, tr_spectrogram_view view,
                                 tr_spectrogram *grid, tr_error *error)
{
    const size_t frames = tr_frames(view.window_s, audio->rate_hz);
    tr_stft stft;

    TR_TRY(tr_stft_open(&stft, tr_hann_window(frames), tr_fft_fast_size(PADDING * frames), error));

    double *const power = calloc(stft.fft->bins, sizeof(double));
    const tr_status status = power ? TR_OK : tr_fail_memory(error);

    if (power) {
        fill_grid(audio, view, &stft, power, grid);
    }
    free(power);
    tr_stft_close(&stft);
    return status;
}
