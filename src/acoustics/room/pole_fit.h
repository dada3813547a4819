/* The damped sinusoids that make up a narrow part of a spectrum. */
#ifndef TR_ACOUSTICS_ROOM_POLE_FIT_H
#define TR_ACOUSTICS_ROOM_POLE_FIT_H

#include "dsp/fft.h"

enum {
    TR_FIT_POLES = 5,
    TR_FIT_REACH = 12 /* bins on either side of the centre */
};

/* The signal amplitude * exp(exponent * n) at frame n, with its complex conjugate. */
typedef struct {
    double complex exponent;
    double complex amplitude;
} tr_damped_sinusoid;

/*
 * Fits the bins around `centre` of an unwindowed, unpadded transform. Returns how many of the
 * sinusoids decay. Those far from the centre only stand in for what lies outside the fit.
 */
size_t tr_fit_poles(const tr_fft *fft, size_t centre, tr_damped_sinusoid found[TR_FIT_POLES]);

#endif
