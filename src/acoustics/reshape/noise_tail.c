/* Noise that continues a response, with the spectrum and channel covariance of its late decay. */
#include "acoustics/reshape/bands.h"
#include "base/maths.h"
#include "base/random.h"

#include <stdlib.h>

/* A band is cut into cells, each with its own level and its own coherence between channels. */
enum {
    BAND_CELLS = 12, /* at most */
    NARROWEST_CELL = 4,
    MOST_HOPS = 48 /* of the recording, that a band learns from */
};

static const double LEARNT_SHARE = 0.75;    /* of the time before the handover */
static const double LEAST_NEW_SHARE = 1e-9; /* a smaller pivot is rounding error */

/*
 * Both parts of a bin of noise are uniform over the 32-bit integers. Independent STFT frames
 * overlap-add to half the power that those of one signal do, so this is half of a bin's.
 */
static const double NOISE_POWER = 0x1p62 / 3.0;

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

/* Each cell has a lower triangle. */
static size_t mix_index(const tr_band_grid *grid, size_t band, size_t cell)
{
    return (band * BAND_CELLS + cell) * triangle(grid->audio->channels);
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

static void add_covariance(const tr_grid_frame *frame, size_t band, double weight,
                           double complex *mixes)
{
    const tr_band_grid *const grid = frame->grid;
    const double complex *const spectra = frame->spectra;
    const size_t bins = grid->hop + 1;

    for (size_t cell = 0; cell < cell_count(grid, band); ++cell) {
        const size_t first = cell_edge(grid, band, cell);
        const size_t end = cell_edge(grid, band, cell + 1);
        double complex *entry = &mixes[mix_index(grid, band, cell)];

        for (size_t row = 0; row < grid->audio->channels; ++row) {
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
static void finish_band(const tr_band_grid *grid, size_t band, double complex *mixes)
{
    double power = 0.0;

    for (size_t cell = 0; cell < cell_count(grid, band); ++cell) {
        for (size_t c = 0; c < grid->audio->channels; ++c) {
            power += creal(mixes[mix_index(grid, band, cell) + triangle(c) + c]);
        }
    }
    for (size_t cell = 0; cell < cell_count(grid, band) && power > 0.0; ++cell) {
        const size_t bins = cell_edge(grid, band, cell + 1) - cell_edge(grid, band, cell);
        double complex *const mix = &mixes[mix_index(grid, band, cell)];

        for (size_t i = 0; i < triangle(grid->audio->channels); ++i) {
            mix[i] *= 1.0 / (NOISE_POWER * power * (double)bins);
        }
        factorise(mix, grid->audio->channels);
    }
}

tr_status tr_noise_tail_learn(const tr_grid_frame *frame, const tr_band_decay *decays,
                              double complex **mixes, tr_error *error)
{
    const tr_band_grid *const grid = frame->grid;

    *mixes = calloc(mix_index(grid, grid->bands, 0), sizeof(double complex));
    if (!*mixes) {
        return tr_fail_memory(error);
    }
    for (size_t n = 1, read = 0; n < grid->count; ++n) {
        for (size_t b = 0; b < grid->bands; ++b) {
            if (!learns_from(&decays[b], n)) {
                continue;
            }
            if (read != n) {
                tr_grid_frame_read(frame, n);
                read = n;
            }

            const double fall_db =
                decays[b].level_db[0] - tr_band_decay_level_db(&decays[b], (double)n);

            add_covariance(frame, b, tr_db_to_power(fall_db), *mixes);
        }
    }
    for (size_t b = 0; b < grid->bands; ++b) {
        finish_band(grid, b, *mixes);
    }
    return TR_OK;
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

void tr_noise_tail_add(const tr_grid_frame *frame, const double complex *mixes, size_t stft_frame,
                       size_t band, double gain)
{
    const tr_band_grid *const grid = frame->grid;
    double complex *const spectra = frame->spectra;
    const size_t bins = grid->hop + 1;
    tr_random seeds = tr_random_seeded(stft_frame * TR_GRID_BANDS + band);
    tr_random random = tr_random_seeded(tr_random_bits(&seeds));

    for (size_t cell = 0; cell < cell_count(grid, band); ++cell) {
        const double complex *const mix = &mixes[mix_index(grid, band, cell)];
        const size_t first = cell_edge(grid, band, cell);
        const size_t end = cell_edge(grid, band, cell + 1);

        /* Constant counts let the compiler unroll the loops over channels. */
        if (grid->audio->channels == 1) {
            add_noise(mix, 1, gain, &random, spectra + first, bins, end - first);
        } else if (grid->audio->channels == 2) {
            add_noise(mix, 2, gain, &random, spectra + first, bins, end - first);
        } else {
            add_noise(mix, grid->audio->channels, gain, &random, spectra + first, bins,
                      end - first);
        }
    }
}
