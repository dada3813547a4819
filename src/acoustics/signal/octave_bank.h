/* The analyser's eight octave filters, run side by side in single precision for speed. */
#ifndef TR_ACOUSTICS_SIGNAL_OCTAVE_BANK_H
#define TR_ACOUSTICS_SIGNAL_OCTAVE_BANK_H

#include "acoustics/signal/bands.h"

enum {
    TR_BANK_BROADBAND = TR_OCTAVE_BANDS, /* the output after the octaves is unfiltered */
    TR_BANK_OUTPUTS,
    TR_BANK_SECTIONS = 3
};

/* Each section is (1 - z^-2) / (1 + a1 z^-1 + a2 z^-2). */
typedef struct {
    float gain[TR_OCTAVE_BANDS];
    float a1[TR_BANK_SECTIONS][TR_OCTAVE_BANDS];
    float a2[TR_BANK_SECTIONS][TR_OCTAVE_BANDS];
    float state[TR_BANK_SECTIONS][2][TR_OCTAVE_BANDS];
} tr_octave_bank;

/* At rest. An octave that reaches half the rate stays silent. */
tr_octave_bank tr_octave_bank_for(double rate_hz);

/* Filters the next samples of one channel, and adds each output's energy to `energy`. */
void tr_octave_bank_add_energy(tr_octave_bank *bank, const float *samples, size_t frames,
                               double energy[TR_BANK_OUTPUTS]);

#endif
