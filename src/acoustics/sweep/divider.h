/* Regularised spectral division: what was heard, over what was played. */
#ifndef TR_ACOUSTICS_SWEEP_DIVIDER_H
#define TR_ACOUSTICS_SWEEP_DIVIDER_H

#include "acoustics/signal/bands.h"
#include "base/audio.h"
#include "dsp/fft.h"

typedef struct {
    double low_hz;
    double high_hz;
    double stretch_s; /* in which the frequency grows by a factor of e; NAN unless exponential */

    /* When the sweep enters and leaves each octave, from its first frame. */
    double enters_s[TR_OCTAVE_BANDS];
    double leaves_s[TR_OCTAVE_BANDS];
} tr_sweep_law;

typedef struct {
    tr_audio *quotient; /* one period of a circular response */
    tr_sweep_law law;   /* of what was played */

    tr_fft *fft;
    tr_fft *trial; /* the bottom of the spectrum alone */
    double bin_hz;
    double complex *played;
    double low_power; /* of what was played, just inside each edge */
    double high_power;
} tr_divider;

/* For signals of up to `frames`. Close it after a failure too. */
tr_status tr_divider_open(tr_divider *divider, size_t frames, double rate_hz, tr_error *error);
void tr_divider_close(tr_divider *divider);

void tr_divider_load(tr_divider *divider, const float *played, size_t frames);

/* Replaces the quotient. Its time zero comes to lie at frame `zero`. */
void tr_divider_run(tr_divider *divider, const float *heard, size_t frames, size_t zero);

#endif
