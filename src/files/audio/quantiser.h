/* Turns float samples into integers: rounded, dithered at 16 bits, and clipped instead of wrapped.
 */
#ifndef TR_FILES_AUDIO_QUANTISER_H
#define TR_FILES_AUDIO_QUANTISER_H

#include "base/random.h"

#include <stddef.h>

/* One for each channel. Its output does not depend on how the samples are split into calls. */
typedef struct {
    unsigned bits;
    tr_random random;
    size_t dither_left; /* samples for which the dither stays on */
    size_t clipped;     /* samples past full scale */
    float peak;         /* the largest of those */
} tr_quantiser;

tr_quantiser tr_quantiser_for(unsigned bits, size_t channel);

/* Writes to every `stride`th place of `out`, with full scale at 2^31 whatever the bits. */
void tr_quantise(tr_quantiser *quantiser, const float *in, int32_t *out, size_t stride,
                 size_t frames);

#endif
