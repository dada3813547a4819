/* Noise that continues a response, with the spectrum and channel covariance of its late decay. */
#ifndef TR_ACOUSTICS_RESHAPE_NOISE_TAIL_H
#define TR_ACOUSTICS_RESHAPE_NOISE_TAIL_H

#include "acoustics/reshape/band_decay.h"

typedef struct tr_noise_tail tr_noise_tail;

/* `grid` must outlive the tail. */
tr_status tr_noise_tail_new(const tr_band_grid *grid, const tr_band_decay *decays,
                            tr_noise_tail **tail, tr_error *error);
void tr_noise_tail_free(tr_noise_tail *tail);

/*
 * Adds one band of one STFT frame to `spectra`, which holds each channel's bins in turn.
 * Overlapped, the STFT frames have a power of `gain` squared in the band. An STFT frame always gets
 * the same noise.
 */
void tr_noise_tail_add(const tr_noise_tail *tail, size_t stft_frame, size_t band, double gain,
                       double complex *spectra);

#endif
