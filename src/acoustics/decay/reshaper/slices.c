#include "acoustics/decay/reshaper/slices.h"

#include "base/maths.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    NARROWEST_BAND = 2 /* bins */
};

static const double HOPS_PER_RT = 32.0;
static const double SHORTEST_HOP_S = 0.0026;
static const double LONGEST_HOP_S = 0.043;
static const double LOWEST_EDGE_HZ = 22.4;
static const double EDGE_RATIO = 1.2589254117941673; /* a third of an octave */
static const double HIGHEST_AUDIBLE_HZ = 20000.0;

static size_t hop_for(double rt_s, double rate_hz)
{
    const double hop_s = tr_clamp(rt_s / HOPS_PER_RT, SHORTEST_HOP_S, LONGEST_HOP_S);

    return tr_power_of_two(tr_frames(hop_s * M_SQRT1_2, rate_hz));
}

static void lay_out_bands(tr_slices *slices)
{
    const double bin_hz = slices->audio->rate_hz / (2.0 * (double)slices->hop);
    const size_t bins = slices->hop + 1;

    slices->edge[0] = 0;
    slices->bands = 0;
    for (size_t i = 0; i + 1 < TR_SLICE_BANDS; ++i) {
        const double hz = LOWEST_EDGE_HZ * pow(EDGE_RATIO, (double)i);

        /* One edge moves to the limit of hearing, to part the room from whistles above it. */
        const bool is_limit = hz > HIGHEST_AUDIBLE_HZ && hz < HIGHEST_AUDIBLE_HZ * EDGE_RATIO;
        const size_t bin = (size_t)ceil((is_limit ? HIGHEST_AUDIBLE_HZ : hz) / bin_hz);

        if (bin >= slices->edge[slices->bands] + NARROWEST_BAND && bin + NARROWEST_BAND <= bins) {
            slices->edge[++slices->bands] = bin;
        }
    }
    slices->edge[++slices->bands] = bins;
}

tr_status tr_slices_open(tr_slices *slices, const tr_audio *audio, size_t onset, size_t frames,
                         double rt_s, tr_error *error)
{
    const size_t hop = hop_for(rt_s, audio->rate_hz);

    *slices = (tr_slices){
        .audio = audio,
        .onset = onset,
        .hop = hop,
        .count = tr_max_size(frames / hop, 2),
        .window = malloc(2 * hop * sizeof(double)),
    };
    if (!slices->window) {
        return tr_fail_memory(error);
    }

    /* The Vorbis window, whose leakage falls off faster than the sine window's. */
    for (size_t i = 0; i < 2 * hop; ++i) {
        slices->window[i] = sin(M_PI_2 * tr_square(sin(M_PI_2 * (double)i / (double)hop)));
    }
    lay_out_bands(slices);
    return TR_OK;
}

void tr_slices_close(tr_slices *slices)
{
    free(slices->window);
    slices->window = NULL;
}

void tr_slices_transform(const tr_slices *slices, size_t channel, size_t slice, tr_fft *fft)
{
    const float *const samples = slices->audio->samples[channel];
    const size_t end = slices->onset + (slice + 1) * slices->hop;
    const size_t first = end < fft->size ? fft->size - end : 0;
    const size_t past = end > slices->audio->frames ? end - slices->audio->frames : 0;
    const size_t last = fft->size - tr_min_size(past, fft->size);

    memset(fft->samples, 0, fft->size * sizeof(double));
    for (size_t i = first; i < last; ++i) {
        fft->samples[i] = slices->window[i] * (double)samples[end + i - fft->size];
    }
    tr_fft_forward(fft);
}

void tr_slices_transform_all(const tr_slices *slices, size_t slice, tr_fft *fft,
                             double complex *spectra)
{
    for (size_t c = 0; c < slices->audio->channels; ++c) {
        tr_slices_transform(slices, c, slice, fft);
        memcpy(spectra + c * fft->bins, fft->spectrum, fft->bins * sizeof(double complex));
    }
}
