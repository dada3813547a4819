#include "acoustics/reshape/noise_tail.h"

#include "base/maths.h"
#include "base/random.h"

#include <stdbool.h>
#include <stdlib.h>

/* A band is cut into cells, each with its own level and its own coherence between channels. */
enum {
    BAND_CELLS = 12, /* at most */
    NARROWEST_CELL = 4,
    MOST_HOPS = 48 /* of the recording, that a band learns from */
};

static const double LEARNT_SHARE = 0.75;    /* of the time before the handover */
static const double LEAST_NEW_SHARE = 1e-9; /* a smaller pivot is rounding error */

/* Independent STFT frames overlap-add to half the power that those of one signal do. */
static const double OVERLAP_POWER = 2.0;

/* Both parts of a bin of noise are uniform over the 32-bit integers. */
static const double NOISE_POWER = 2.0 * 0x1p62 / 3.0;

struct tr_noise_tail {
    const tr_band_grid *grid;
    size_t channels;
    double complex mixes[]; /* a lower triangle for each cell: channels from independent noises */
};

static size_t cell_count(const tr_band_grid *grid, size_t band)
{
    const size_t bins = grid->edge[band + 1] - grid->edge[band];

    return tr_min_size(tr_max_size(bins / NARROWEST_CELL, 1), BAND_CELLS);
}

static size_t cell_edge(const tr_band_grid *grid, size_t band, size_t cell)
{
    const size_t bins = grid->edge[band + 1] - grid->edge[band];

    return grid->edge[band] + cell * bins / cell_count(grid, band);
}

static size_t triangle(size_t rows)
{
    return rows * (rows + 1) / 2;
}

static size_t mix_index(const tr_noise_tail *tail, size_t band, size_t cell)
{
    return (band * BAND_CELLS + cell) * triangle(tail->channels);
}

/* A complex product without the compiler's slow handling of infinities. */
static inline double complex times(double complex a, double complex b)
{
    return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                             creal(a) * cimag(b) + cimag(a) * creal(b));
}

static bool learns_from(const tr_band_decay *decay, size_t stft_frame)
{
    const size_t count = (size_t)ceil(LEARNT_SHARE * (double)(decay->handover - 1));

    return stft_frame < decay->handover &&
           stft_frame + tr_min_size(count, MOST_HOPS) >= decay->handover;
}

static void add_covariance(tr_noise_tail *tail, size_t band, const double complex *spectra,
                           double weight)
{
    const tr_band_grid *const grid = tail->grid;
    const size_t bins = grid->hop + 1;

    for (size_t cell = 0; cell < cell_count(grid, band); ++cell) {
        const size_t first = cell_edge(grid, band, cell);
        const size_t end = cell_edge(grid, band, cell + 1);
        double complex *entry = &tail->mixes[mix_index(tail, band, cell)];

        for (size_t row = 0; row < tail->channels; ++row) {
            for (size_t column = 0; column <= row; ++column) {
                double complex sum = 0.0;

                for (size_t k = first; k < end; ++k) {
                    sum += times(spectra[row * bins + k], conj(spectra[column * bins + k]));
                }
                *entry++ += weight * sum;
            }
        }
    }
}

static void learn_stft_frame(tr_noise_tail *tail, const tr_band_decay *decays, size_t stft_frame,
                             const tr_stft *stft, double complex *spectra)
{
    bool is_transformed = false;

    for (size_t b = 0; b < tail->grid->bands; ++b) {
        if (!learns_from(&decays[b], stft_frame)) {
            continue;
        }
        if (!is_transformed) {
            tr_band_grid_transform(tail->grid, stft_frame, stft, spectra);
            is_transformed = true;
        }

        const double fall_db =
            decays[b].level_db[0] - tr_band_decay_level_db(&decays[b], (double)stft_frame);

        add_covariance(tail, b, spectra, tr_db_to_power(fall_db));
    }
}

/* Cholesky's factor, in place. Channels may be silent, or copies of each other. */
static void factorise(double complex *matrix, size_t size)
{
    for (size_t row = 0; row < size; ++row) {
        double complex *const entries = &matrix[triangle(row)];
        const double power = creal(entries[row]);
        double left = power;

        for (size_t column = 0; column < row; ++column) {
            const double complex *const above = &matrix[triangle(column)];
            const double pivot = creal(above[column]);

            for (size_t k = 0; k < column; ++k) {
                entries[column] -= times(entries[k], conj(above[k]));
            }
            entries[column] = pivot > 0.0 ? entries[column] / pivot : 0.0;
            left -= tr_bin_power(entries[column]);
        }
        entries[row] = left > LEAST_NEW_SHARE * power ? sqrt(left) : 0.0;
    }
}

/* Turns the band's covariances into mixes that give it a power of 1. */
static void finish_band(tr_noise_tail *tail, size_t band)
{
    const tr_band_grid *const grid = tail->grid;
    double power = 0.0;

    for (size_t cell = 0; cell < cell_count(grid, band); ++cell) {
        for (size_t c = 0; c < tail->channels; ++c) {
            power += creal(tail->mixes[mix_index(tail, band, cell) + triangle(c) + c]);
        }
    }
    for (size_t cell = 0; cell < cell_count(grid, band) && power > 0.0; ++cell) {
        const size_t bins = cell_edge(grid, band, cell + 1) - cell_edge(grid, band, cell);
        double complex *const mix = &tail->mixes[mix_index(tail, band, cell)];

        for (size_t i = 0; i < triangle(tail->channels); ++i) {
            mix[i] *= OVERLAP_POWER / (NOISE_POWER * power * (double)bins);
        }
        factorise(mix, tail->channels);
    }
}

tr_status tr_noise_tail_new(const tr_band_grid *grid, const tr_band_decay *decays,
                            tr_noise_tail **tail, tr_error *error)
{
    const size_t channels = grid->audio->channels;
    const size_t entries = grid->bands * BAND_CELLS * triangle(channels);
    tr_stft stft;

    *tail = NULL;
    TR_TRY(tr_band_grid_open_stft(grid, &stft, error));

    tr_noise_tail *const made = calloc(1, sizeof(tr_noise_tail) + entries * sizeof(double complex));
    double complex *const spectra = calloc(channels * stft.fft->bins, sizeof(double complex));

    if (made && spectra) {
        made->grid = grid;
        made->channels = channels;
        for (size_t n = 1; n < grid->count; ++n) {
            learn_stft_frame(made, decays, n, &stft, spectra);
        }
        for (size_t b = 0; b < grid->bands; ++b) {
            finish_band(made, b);
        }
        *tail = made;
    } else {
        free(made);
    }
    free(spectra);
    tr_stft_close(&stft);
    return *tail ? TR_OK : tr_fail_memory(error);
}

void tr_noise_tail_free(tr_noise_tail *tail)
{
    free(tail);
}

static double complex draw_bin(tr_random *random)
{
    const uint64_t bits = tr_random_bits(random);

    return __builtin_complex((double)(bits >> 32) - 0x1p31, (double)(bits & UINT32_MAX) - 0x1p31);
}

/* Adds to `count` bins of each channel. The channels lie `stride` bins apart. */
static inline void add_noise(const double complex *restrict mix, size_t channels, double gain,
                             tr_random *random, double complex *restrict spectra, size_t stride,
                             size_t count)
{
    for (size_t k = 0; k < count; ++k) {
        for (size_t source = 0; source < channels; ++source) {
            const double complex noise = gain * draw_bin(random);

            for (size_t c = source; c < channels; ++c) {
                spectra[c * stride + k] += times(mix[triangle(c) + source], noise);
            }
        }
    }
}

void tr_noise_tail_add(const tr_noise_tail *tail, size_t stft_frame, size_t band, double gain,
                       double complex *spectra)
{
    const tr_band_grid *const grid = tail->grid;
    const size_t bins = grid->hop + 1;
    tr_random seeds = tr_random_seeded(stft_frame * TR_GRID_BANDS + band);
    tr_random random = tr_random_seeded(tr_random_bits(&seeds));

    for (size_t cell = 0; cell < cell_count(grid, band); ++cell) {
        const double complex *const mix = &tail->mixes[mix_index(tail, band, cell)];
        const size_t first = cell_edge(grid, band, cell);
        const size_t end = cell_edge(grid, band, cell + 1);

        /* Constant counts let the compiler unroll the loops over channels. */
        if (tail->channels == 1) {
            add_noise(mix, 1, gain, &random, spectra + first, bins, end - first);
        } else if (tail->channels == 2) {
            add_noise(mix, 2, gain, &random, spectra + first, bins, end - first);
        } else {
            add_noise(mix, tail->channels, gain, &random, spectra + first, bins, end - first);
        }
    }
}
