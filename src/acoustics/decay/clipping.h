/* Clipping and limiting at the start of a recorded impulse. */
#ifndef TR_ACOUSTICS_DECAY_CLIPPING_H
#define TR_ACOUSTICS_DECAY_CLIPPING_H

#include <stddef.h>

/*
 * The frame after the last that was clipped, or 0 for none. `samples` start at the onset. Clipping
 * is also found after resampling, lossy coding or a change of level.
 */
size_t tr_clipping_end(const float *samples, size_t frames, double rate_hz);

#endif
