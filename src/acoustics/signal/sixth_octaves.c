#include "acoustics/signal/sixth_octaves.h"

#include "base/maths.h"

static const double LOWEST_HZ = 20.0; /* the limit of hearing */

double tr_sixth_octave_hz(size_t band)
{
    return LOWEST_HZ * exp2((double)band / 6.0);
}

void tr_sixth_octave_powers(tr_fft *fft, const float *samples, size_t frames, double rate_hz,
                            double powers[TR_SIXTH_OCTAVES])
{
    const double bin_hz = rate_hz / (double)fft->size;

    tr_fft_load(fft, samples, frames);
    tr_fft_forward(fft);
    for (size_t band = 0; band < TR_SIXTH_OCTAVES; ++band) {
        const size_t first = (size_t)ceil(tr_sixth_octave_hz(band) / bin_hz);
        const size_t end =
            tr_min_size((size_t)ceil(tr_sixth_octave_hz(band + 1) / bin_hz), fft->bins);
        double sum = 0.0;

        for (size_t bin = first; bin < end; ++bin) {
            sum += tr_bin_power(fft->spectrum[bin]);
        }
        powers[band] = first < end ? sum / (double)(end - first) : 0.0;
    }
}
