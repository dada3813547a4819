/* The power spectrum of a part of a response, in sixth octaves from 20 Hz to 20 kHz. */
#ifndef TR_ACOUSTICS_SIGNAL_SIXTH_OCTAVES_H
#define TR_ACOUSTICS_SIGNAL_SIXTH_OCTAVES_H

#include "dsp/fft.h"

enum {
    TR_SIXTH_OCTAVES = 60
};

/* The lower edge of a band. */
double tr_sixth_octave_hz(size_t band);

/* The mean power gain in each band; 0 where it has no bin. `frames` is at most the FFT's size. */
void tr_sixth_octave_powers(tr_fft *fft, const float *samples, size_t frames, double rate_hz,
                            double powers[TR_SIXTH_OCTAVES]);

#endif
