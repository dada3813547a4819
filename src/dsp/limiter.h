/* A stereo safety limiter with no look-ahead. At rest, it leaves all below -1 dBFS untouched. */
#ifndef TR_DSP_LIMITER_H
#define TR_DSP_LIMITER_H

#include "base/bounds.h"

#include <tailroom/status.h>

#include <stdbool.h>
#include <stddef.h>

#define TR_LIMITER_CEILING 0.8912510F

typedef struct {
    float gain;
    float release; /* the gain's growth in one frame */
    size_t hold_frames;
    size_t holding;
} tr_limiter;

tr_limiter tr_limiter_at_rest(double rate_hz);

/* In place. `peak` is that of both sides, and is finite. Returns whether it changed anything. */
TR_REALTIME bool tr_limiter_run(tr_limiter *limiter, float *const samples[TR_SIDES], size_t frames,
                                float peak);

#endif
