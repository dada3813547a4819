/*
 * The spectrum of a block of N samples, in N complex bins, in pieces small enough to spread out.
 *
 * Twiddling sample n by exp(i pi n / 2N) before a complex FFT makes a product of spectra a
 * "right-angle" convolution: what runs past the block's end comes back as the imaginary part. That
 * is the overlap to add, with no padding, no real transform and no special bins.
 *
 * A long block is a grid: FFTs down its columns, a tile of them at a time, and then along each row
 * (Cooley-Tukey). Products do not care for the order of bins, so the grid is never transposed.
 */
#ifndef TR_DSP_CONVOLVER_TRANSFORM_H
#define TR_DSP_CONVOLVER_TRANSFORM_H

#include "dsp/arena.h"
#include "dsp/convolver/simd.h"

enum {
    TR_SMALLEST_TRANSFORM = TR_SIMD_BINS,
    TR_LARGEST_TRANSFORM = 65536,
};

/* Never written to once made, so threads can share it. */
typedef struct {
    const tr_simd *simd;
    size_t size;
    size_t rows; /* and as many tiles */
    size_t row_bins;
    size_t row_stride; /* from one row to the next, wherever rows are kept */
    tr_tile tile;
    float complex *twiddles;  /* the same for every tile */
    float complex *rotations; /* between columns and rows */
    struct fftwf_plan_s *row_forward;
    struct fftwf_plan_s *row_inverse;
    struct fftwf_plan_s *tile_forward;
    struct fftwf_plan_s *tile_inverse;
} tr_transform;

/* What one transform that is under way writes to. */
typedef struct {
    float complex *grid;
    float complex *scratch; /* a row or a tile */
    float complex *row;     /* the caller fills this for tr_transform_row_back */
} tr_workspace;

/* Any thread but the audio thread. Memory comes from `arena`, which tells of failure. */

/*
 * Powers of two: `size` within the limits above, and a row at least as long as TR_SIMD_BINS
 * columns. It makes a first workspace too.
 */
void tr_transform_init(tr_transform *transform, size_t size, size_t row_bins,
                       tr_workspace *workspace, tr_arena *arena);
tr_workspace tr_workspace_new(const tr_transform *transform, tr_arena *arena);

/* Also takes one that is zeroed or failed to init. */
void tr_transform_destroy(tr_transform *transform);

/* Forward: every tile, then every row. The row's `bins` start on a cache line. */
TR_REALTIME void tr_transform_tile(const tr_transform *transform, const tr_workspace *workspace,
                                   size_t tile, const float *block);
TR_REALTIME void tr_transform_row(const tr_transform *transform, const tr_workspace *workspace,
                                  size_t row, float complex *bins);

/* Back, with a gain of `size`: every row, then every tile. */
TR_REALTIME void tr_transform_row_back(const tr_transform *transform, const tr_workspace *workspace,
                                       size_t row);
TR_REALTIME void tr_transform_tile_back(const tr_transform *transform,
                                        const tr_workspace *workspace, size_t tile,
                                        const tr_overlap *block);

#endif
