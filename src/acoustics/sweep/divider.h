/* Regularised spectral division: what was heard, over what was played. */
#ifndef TR_ACOUSTICS_SWEEP_DIVIDER_H
#define TR_ACOUSTICS_SWEEP_DIVIDER_H

#include "acoustics/signal/bands.h"
#include "base/error.h"

#include <stddef.h>

typedef struct tr_divider tr_divider;

typedef struct {
    double low_hz;
    double high_hz;
    double stretch_s; /* in which the frequency grows by a factor of e; NAN unless exponential */

    /* When the sweep enters and leaves each octave, from its first frame. */
    double enters_s[TR_OCTAVE_BANDS];
    double leaves_s[TR_OCTAVE_BANDS];
} tr_sweep_law;

/* One period of a circular response: what comes before time zero lies at its end. */
typedef struct {
    const double *samples;
    size_t frames;
    double rate_hz;
} tr_quotient;

/* For signals of up to `frames`. */
tr_status tr_divider_new(size_t frames, double rate_hz, tr_divider **divider, tr_error *error);
void tr_divider_free(tr_divider *divider);

/* Sets what was played, and returns how it sweeps. */
tr_sweep_law tr_divider_load(tr_divider *divider, const float *played, size_t frames);

/* The samples hold until the next call. */
tr_quotient tr_divider_run(tr_divider *divider, const float *heard, size_t frames);

static inline double tr_quotient_at(const tr_quotient *quotient, ptrdiff_t frame)
{
    const ptrdiff_t period = (ptrdiff_t)quotient->frames;

    return quotient->samples[(frame % period + period) % period];
}

#endif
