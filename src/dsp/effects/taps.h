/* One channel's sum of delayed copies. */
#ifndef TR_DSP_EFFECTS_TAPS_H
#define TR_DSP_EFFECTS_TAPS_H

#include <tailroom/status.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct tr_taps tr_taps;

/* Delays are in frames, and may be 0. Every gain starts at 0. NULL when memory is short. */
tr_taps *tr_taps_new(const size_t *delays, size_t count, double rate_hz);
void tr_taps_free(tr_taps *taps);

TR_REALTIME void tr_taps_set(tr_taps *taps, size_t index, double gain, bool at_once);

TR_REALTIME void tr_taps_clear(tr_taps *taps);

/* Up to TR_SPAN frames, in place. */
TR_REALTIME void tr_taps_run(tr_taps *taps, float *samples, size_t frames);

#endif
