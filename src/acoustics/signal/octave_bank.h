/* The one band bank: eight band filters an octave apart, run side by side. */
#ifndef TR_ACOUSTICS_SIGNAL_OCTAVE_BANK_H
#define TR_ACOUSTICS_SIGNAL_OCTAVE_BANK_H

#include "acoustics/signal/band_filter.h"

enum {
    TR_BANK_BROADBAND = TR_OCTAVE_BANDS, /* the output after the octaves is unfiltered */
    TR_BANK_OUTPUTS
};

typedef struct {
    double offset; /* is taken off the samples; 0 at first */
    double gain[TR_OCTAVE_BANDS];
    double a1[TR_BAND_SECTIONS][TR_OCTAVE_BANDS];
    double a2[TR_BAND_SECTIONS][TR_OCTAVE_BANDS];
    double state[TR_BAND_SECTIONS][2][TR_OCTAVE_BANDS];
} tr_octave_bank;

/* At rest, from band `first` of its set on. A band that reaches half the rate stays silent. */
tr_octave_bank tr_band_bank_for(tr_band_set set, size_t first, double rate_hz);

static inline tr_octave_bank tr_octave_bank_for(double rate_hz)
{
    return tr_band_bank_for(TR_BANDS_OCTAVE, 0, rate_hz);
}

/*
 * Filters the next `count` blocks of one channel, which is silent after `frames` samples. Each
 * output's energy in each block is added to `energy`, in which the outputs lie `stride` apart.
 */
void tr_octave_bank_add_blocks(tr_octave_bank *bank, const float *samples, size_t frames,
                               size_t block, size_t count, double *energy, size_t stride);

static inline void tr_octave_bank_add_energy(tr_octave_bank *bank, const float *samples,
                                             size_t frames, double energy[TR_BANK_OUTPUTS])
{
    tr_octave_bank_add_blocks(bank, samples, frames, frames, 1, energy, 1);
}

#endif
