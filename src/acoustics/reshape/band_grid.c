/* How a response is cut into STFT frames at 50% overlap, and those into bands. */
#include "acoustics/reshape/bands.h"
#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

enum {
    NARROWEST_BAND = 2, /* bins */
    LOWEST_THIRD = 14   /* 25 Hz: IEC 61260 centres band n on 10^(n/10) Hz */
};

/* A decay falls by 2 to 3 dB in a hop, and the first 10 dB get half a hop at least. */
static const double FEWEST_HOPS_PER_RT = 20.0;
static const double MOST_HOPS_PER_RT = 32.0;
static const double HOPS_PER_EDT = 3.0;

/* 128 and 2048 frames at 48 kHz. The longer gives the 63 Hz octave four bins. */
static const double SHORTEST_HOP_S = 0.0026;
static const double LONGEST_HOP_S = 0.043;

/* A long hop resolves the low octaves, but a steep start that lies within it cannot be changed. */
static size_t hop_for(tr_decay_times times, double rate_hz)
{
    const double wanted_s = tr_clamp(times.edt_s / HOPS_PER_EDT, times.rt_s / MOST_HOPS_PER_RT,
                                     times.rt_s / FEWEST_HOPS_PER_RT);
    const double hop_s = tr_clamp(wanted_s, SHORTEST_HOP_S, LONGEST_HOP_S);

    return tr_power_of_two(tr_frames(hop_s * M_SQRT1_2, rate_hz));
}

double tr_band_grid_hz(const tr_band_grid *grid, size_t band, double share)
{
    const double low = fmax((double)grid->edge[band] - 0.5, 0.0);
    const double high = (double)grid->edge[band + 1] - 0.5;

    return (low + share * (high - low)) * grid->audio->rate_hz / (2.0 * (double)grid->hop);
}

static void lay_out_bands(tr_band_grid *grid)
{
    const double bin_hz = grid->audio->rate_hz / (2.0 * (double)grid->hop);
    const size_t bins = grid->hop + 1;
    const double lowest_hz = tr_band_at(TR_BANDS_OCTAVE, 0).nominal_hz;
    double below_hz = 0.0;

    for (size_t i = 0; i + 1 < TR_GRID_BANDS; ++i) {
        const double hz = pow(10.0, (LOWEST_THIRD - 0.5 + (double)i) / 10.0);

        /* One edge moves to the limit of hearing, to part the room from whistles above it. */
        const bool is_limit = hz > TR_HIGHEST_AUDIBLE_HZ && below_hz < TR_HIGHEST_AUDIBLE_HZ;
        const size_t bin = (size_t)ceil((is_limit ? TR_HIGHEST_AUDIBLE_HZ : hz) / bin_hz);

        below_hz = hz;
        if (bin >= grid->edge[grid->bands] + NARROWEST_BAND && bin + NARROWEST_BAND <= bins) {
            grid->edge[++grid->bands] = bin;
        }
    }
    grid->edge[++grid->bands] = bins;

    for (size_t b = 0; b < grid->bands; ++b) {
        const double octave = log2(tr_band_grid_hz(grid, b, 0.5) / lowest_hz);

        grid->octave[b] = tr_clamp(octave, 0.0, TR_OCTAVE_BANDS - 1);
    }
}

tr_band_grid tr_band_grid_for(const tr_audio *audio, size_t onset, size_t frames,
                              tr_decay_times times, bool only_audible)
{
    const size_t hop = hop_for(times, audio->rate_hz);
    tr_band_grid grid = {
        .audio = audio, .onset = onset, .hop = hop, .count = tr_max_size(frames / hop, 2)};

    lay_out_bands(&grid);
    while (only_audible && tr_band_grid_hz(&grid, grid.bands - 1, 0.5) > TR_HIGHEST_AUDIBLE_HZ) {
        --grid.bands;
    }
    return grid;
}

void tr_band_grid_interpolate(const tr_band_grid *grid, const double by_octave[TR_OCTAVE_BANDS],
                              double by_band[TR_GRID_BANDS])
{
    for (size_t b = 0; b < grid->bands; ++b) {
        const size_t below = tr_min_size((size_t)grid->octave[b], TR_OCTAVE_BANDS - 2);

        by_band[b] = by_octave[below] *
                     pow(by_octave[below + 1] / by_octave[below], grid->octave[b] - (double)below);
    }
}

tr_status tr_grid_frame_open(tr_grid_frame *frame, const tr_band_grid *grid, tr_error *error)
{
    const tr_window window = {2 * grid->hop, grid->hop, grid->hop, .is_vorbis = true};

    *frame = (tr_grid_frame){
        grid, .spectra = calloc(grid->audio->channels * (grid->hop + 1), sizeof(double complex))};
    return frame->spectra ? tr_stft_open(&frame->stft, window, window.frames, error)
                          : tr_fail_memory(error);
}

void tr_grid_frame_close(tr_grid_frame *frame)
{
    tr_stft_close(&frame->stft);
    free(frame->spectra);
}

void tr_grid_frame_read(const tr_grid_frame *frame, size_t stft_frame)
{
    const tr_band_grid *const grid = frame->grid;
    const tr_fft *const fft = frame->stft.fft;

    for (size_t c = 0; c < grid->audio->channels; ++c) {
        tr_stft_transform(&frame->stft, grid->audio->samples[c], grid->audio->frames,
                          (ptrdiff_t)(grid->onset + stft_frame * grid->hop) - (ptrdiff_t)grid->hop);
        memcpy(frame->spectra + c * fft->bins, fft->spectrum,
               grid->edge[grid->bands] * sizeof(double complex));
    }
}
