#include "dsp/convolver/transform.h"

#include "dsp/fft.h"

#include <fftw3.h>
#include <math.h>

enum {
    PADDING_BINS = 8, /* a cache line, so that a column does not fall into one cache set */
};

static float complex phasor(double turns)
{
    return (float complex)cexp(2.0 * M_PI * turns * (double complex)I);
}

/* The twiddle of sample (row, column) is a factor for its row, and one that waits for the rows. */
static void fill_factors(tr_transform *transform)
{
    const double size = (double)transform->size;

    if (transform->rows == 1) {
        for (size_t n = 0; n < transform->size; ++n) {
            transform->twiddles[n] = phasor(0.25 * (double)n / size);
        }
        return;
    }
    for (size_t row = 0; row < transform->rows; ++row) {
        const float complex twiddle = phasor(0.25 * (double)row / (double)transform->rows);

        for (size_t column = 0; column < transform->tile.width; ++column) {
            transform->twiddles[row * transform->tile.width + column] = twiddle;
        }
        for (size_t column = 0; column < transform->row_bins; ++column) {
            transform->rotations[row * transform->row_bins + column] =
                phasor((0.25 - (double)row) * (double)column / size);
        }
    }
}

/*
 * Out of place and free to spoil its input, a power-of-two plan never allocates. FFTW_ESTIMATE
 * picks the same plan every time, so equal renders are equal to the bit.
 */
static fftwf_plan plan(size_t length, size_t count, float complex *in, size_t in_stride,
                       float complex *out, size_t out_stride, int sign)
{
    const int size = (int)length;

    return fftwf_plan_many_dft(1, &size, (int)count, in, NULL, (int)in_stride, 1, out, NULL,
                               (int)out_stride, 1, sign, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
}

static void make_plans(tr_transform *transform, float complex *grid, float complex *scratch)
{
    const size_t rows = transform->rows;
    const size_t width = transform->tile.width;
    const size_t stride = transform->row_stride;

    transform->row_forward = plan(transform->row_bins, 1, scratch, 1, grid, 1, FFTW_FORWARD);
    transform->row_inverse = plan(transform->row_bins, 1, grid, 1, scratch, 1, FFTW_BACKWARD);
    if (rows > 1) {
        transform->tile_forward = plan(rows, width, scratch, width, grid, stride, FFTW_FORWARD);
        transform->tile_inverse = plan(rows, width, grid, stride, scratch, width, FFTW_BACKWARD);
    }
}

void tr_transform_init(tr_transform *transform, size_t size, size_t row_bins,
                       tr_workspace *workspace, tr_arena *arena)
{
    const size_t rows = size / row_bins;

    *transform = (tr_transform){
        .simd = tr_simd_best(row_bins),
        .size = size,
        .rows = rows,
        .row_bins = row_bins,
        .row_stride = row_bins + PADDING_BINS,
        .tile = {.runs = rows, .width = row_bins / rows, .stride = row_bins},
        .twiddles = tr_arena_take(arena, row_bins, sizeof(float complex)),
        .rotations = tr_arena_take(arena, rows > 1 ? size : 0, sizeof(float complex)),
    };
    *workspace = tr_workspace_new(transform, arena);
    if (!arena->failed) {
        fill_factors(transform);
        make_plans(transform, workspace->grid, workspace->scratch);
    }
}

void tr_transform_destroy(tr_transform *transform)
{
    fftwf_destroy_plan(transform->row_forward);
    fftwf_destroy_plan(transform->row_inverse);
    fftwf_destroy_plan(transform->tile_forward);
    fftwf_destroy_plan(transform->tile_inverse);
}

tr_workspace tr_workspace_new(const tr_transform *transform, tr_arena *arena)
{
    const size_t row_bytes = transform->row_stride * sizeof(float complex);

    return (tr_workspace){.scratch = tr_arena_take(arena, 1, row_bytes),
                          .row = tr_arena_take(arena, 1, row_bytes),
                          .grid = tr_arena_take(arena, transform->rows, row_bytes)};
}

void tr_transform_tile(const tr_transform *transform, const tr_workspace *workspace, size_t tile,
                       const float *block)
{
    const size_t column = tile * transform->tile.width;

    transform->simd->twiddle(block + column, &transform->tile, transform->twiddles,
                             workspace->scratch);
    if (transform->rows > 1) {
        fftwf_execute_dft(transform->tile_forward, workspace->scratch, workspace->grid + column);
    }
}

void tr_transform_row(const tr_transform *transform, const tr_workspace *workspace, size_t row,
                      float complex *bins)
{
    if (transform->rows > 1) {
        transform->simd->rotate(workspace->grid + row * transform->row_stride,
                                transform->rotations + row * transform->row_bins, false,
                                workspace->scratch, transform->row_bins);
    }
    fftwf_execute_dft(transform->row_forward, workspace->scratch, bins);
}

void tr_transform_row_back(const tr_transform *transform, const tr_workspace *workspace, size_t row)
{
    fftwf_execute_dft(transform->row_inverse, workspace->row, workspace->scratch);
    if (transform->rows > 1) {
        transform->simd->rotate(workspace->scratch,
                                transform->rotations + row * transform->row_bins, true,
                                workspace->grid + row * transform->row_stride, transform->row_bins);
    }
}

void tr_transform_tile_back(const tr_transform *transform, const tr_workspace *workspace,
                            size_t tile, const tr_overlap *block)
{
    const size_t column = tile * transform->tile.width;
    const tr_overlap columns = {block->heard + column, block->carried + column,
                                block->carry + column};

    if (transform->rows > 1) {
        fftwf_execute_dft(transform->tile_inverse, workspace->grid + column, workspace->scratch);
    }
    transform->simd->untwiddle(workspace->scratch, transform->twiddles, &transform->tile, &columns);
}
