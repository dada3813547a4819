/* Clipping and limiting in a recording. */
#ifndef TR_ACOUSTICS_SIGNAL_CLIPPING_H
#define TR_ACOUSTICS_SIGNAL_CLIPPING_H

#include "base/audio.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t count;
    size_t peaks; /* separate runs of them */
    size_t first; /* frames */
    size_t last;
} tr_clipped;

/* The samples that stick at full scale, or at a flat top below it. */
tr_clipped tr_find_clipped(const float *samples, size_t frames);

/*
 * The frame after the last that was clipped, or 0 for none. `samples` start at the onset. Clipping
 * is also found after resampling, lossy coding or a change of level.
 */
size_t tr_clipping_end(const float *samples, size_t frames, double rate_hz);

/* For what a lossy codec has stored: it rounds a flat top off, but keeps it about full scale. */
bool tr_clipped_before_coding(const tr_audio *audio);

#endif
