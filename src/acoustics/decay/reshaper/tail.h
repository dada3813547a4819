/* Noise that carries a response on: it has the spectrum and the image of the last of the decay. */
#ifndef TR_ACOUSTICS_DECAY_RESHAPER_TAIL_H
#define TR_ACOUSTICS_DECAY_RESHAPER_TAIL_H

#include "acoustics/decay/reshaper/band_decay.h"

typedef struct tr_noise_tail tr_noise_tail;

/* `slices` must outlive the tail. */
tr_status tr_noise_tail_new(const tr_slices *slices, const tr_band_decay *decays,
                            tr_noise_tail **tail, tr_error *error);
void tr_noise_tail_free(tr_noise_tail *tail);

/*
 * Adds one band of one slice to `spectra`, which holds each channel's bins in turn. Overlapped, the
 * slices have a power of `gain` squared in the band. A slice always gets the same noise.
 */
void tr_noise_tail_add(const tr_noise_tail *tail, size_t slice, size_t band, double gain,
                       double complex *spectra);

#endif
