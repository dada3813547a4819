#include "acoustics/signal/stft.h"

#include "base/maths.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    NARROWEST_BAND = 2 /* bins */
};

static const double FEWEST_HOPS_PER_RT = 20.0;
static const double MOST_HOPS_PER_RT = 32.0;
static const double HOPS_PER_EDT = 3.0;
static const double SHORTEST_HOP_S = 0.0026;
static const double LONGEST_HOP_S = 0.043;
static const double LOWEST_EDGE_HZ = 22.4;
static const double EDGE_RATIO = 1.2589254117941673; /* a third of an octave */
static const double LOWEST_OCTAVE_HZ = 63.0;
static const double HIGHEST_AUDIBLE_HZ = 20000.0;

/* A long hop resolves the low octaves, but a steep start that lies within it cannot be changed. */
static size_t hop_for(tr_decay_times times, double rate_hz)
{
    const double wanted_s = tr_clamp(times.edt_s / HOPS_PER_EDT, times.rt_s / MOST_HOPS_PER_RT,
                                     times.rt_s / FEWEST_HOPS_PER_RT);
    const double hop_s = tr_clamp(wanted_s, SHORTEST_HOP_S, LONGEST_HOP_S);

    return tr_power_of_two(tr_frames(hop_s * M_SQRT1_2, rate_hz));
}

double tr_stft_band_hz(const tr_stft *stft, size_t band, double share)
{
    const double low = fmax((double)stft->edge[band] - 0.5, 0.0);
    const double high = (double)stft->edge[band + 1] - 0.5;

    return (low + share * (high - low)) * stft->audio->rate_hz / (2.0 * (double)stft->hop);
}

static void lay_out_bands(tr_stft *stft)
{
    const double bin_hz = stft->audio->rate_hz / (2.0 * (double)stft->hop);
    const size_t bins = stft->hop + 1;

    stft->edge[0] = 0;
    stft->bands = 0;
    for (size_t i = 0; i + 1 < TR_STFT_BANDS; ++i) {
        const double hz = LOWEST_EDGE_HZ * pow(EDGE_RATIO, (double)i);

        /* One edge moves to the limit of hearing, to part the room from whistles above it. */
        const bool is_limit = hz > HIGHEST_AUDIBLE_HZ && hz < HIGHEST_AUDIBLE_HZ * EDGE_RATIO;
        const size_t bin = (size_t)ceil((is_limit ? HIGHEST_AUDIBLE_HZ : hz) / bin_hz);

        if (bin >= stft->edge[stft->bands] + NARROWEST_BAND && bin + NARROWEST_BAND <= bins) {
            stft->edge[++stft->bands] = bin;
        }
    }
    stft->edge[++stft->bands] = bins;

    for (size_t b = 0; b < stft->bands; ++b) {
        const double octave = log2(tr_stft_band_hz(stft, b, 0.5) / LOWEST_OCTAVE_HZ);

        stft->octave[b] = tr_clamp(octave, 0.0, TR_OCTAVE_BANDS - 1);
    }
}

tr_status tr_stft_open(tr_stft *stft, const tr_audio *audio, size_t onset, size_t frames,
                       tr_decay_times times, tr_error *error)
{
    const size_t hop = hop_for(times, audio->rate_hz);

    *stft = (tr_stft){
        .audio = audio,
        .onset = onset,
        .hop = hop,
        .count = tr_max_size(frames / hop, 2),
        .window = malloc(2 * hop * sizeof(double)),
    };
    if (!stft->window) {
        return tr_fail_memory(error);
    }

    /* The Vorbis window, whose leakage falls off faster than the sine window's. */
    for (size_t i = 0; i < 2 * hop; ++i) {
        stft->window[i] = sin(M_PI_2 * tr_square(sin(M_PI_2 * (double)i / (double)hop)));
    }
    lay_out_bands(stft);
    return TR_OK;
}

void tr_stft_close(tr_stft *stft)
{
    free(stft->window);
    stft->window = NULL;
}

void tr_stft_interpolate(const tr_stft *stft, const double by_octave[TR_OCTAVE_BANDS],
                         double by_band[TR_STFT_BANDS])
{
    for (size_t b = 0; b < stft->bands; ++b) {
        const size_t below = tr_min_size((size_t)stft->octave[b], TR_OCTAVE_BANDS - 2);

        by_band[b] = by_octave[below] *
                     pow(by_octave[below + 1] / by_octave[below], stft->octave[b] - (double)below);
    }
}

void tr_stft_transform(const tr_stft *stft, size_t channel, size_t stft_frame, tr_fft *fft)
{
    const float *const samples = stft->audio->samples[channel];
    const size_t end = stft->onset + (stft_frame + 1) * stft->hop;
    const size_t first = end < fft->size ? fft->size - end : 0;
    const size_t past = end > stft->audio->frames ? end - stft->audio->frames : 0;
    const size_t last = fft->size - tr_min_size(past, fft->size);

    memset(fft->samples, 0, fft->size * sizeof(double));
    for (size_t i = first; i < last; ++i) {
        fft->samples[i] = stft->window[i] * (double)samples[end + i - fft->size];
    }
    tr_fft_forward(fft);
}

void tr_stft_transform_all(const tr_stft *stft, size_t stft_frame, tr_fft *fft,
                           double complex *spectra)
{
    for (size_t c = 0; c < stft->audio->channels; ++c) {
        tr_stft_transform(stft, c, stft_frame, fft);
        memcpy(spectra + c * fft->bins, fft->spectrum, fft->bins * sizeof(double complex));
    }
}
