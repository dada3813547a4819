/* Finding automatic gain in a raw recording of an impulse, by its background noise. */
#ifndef TR_ACOUSTICS_QUALITY_NOISE_DIP_H
#define TR_ACOUSTICS_QUALITY_NOISE_DIP_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* In frames. */
typedef struct {
    size_t first_sound; /* the first that is loud enough to move the gain */
    size_t start;       /* of the impulse that is judged */
    size_t end;
} tr_impulse_span;

/* Whether the noise dips after the impulse and then comes back. */
tr_status tr_noise_dips(const float *samples, double rate_hz, tr_impulse_span span, bool *dips,
                        tr_error *error);

#endif
