/* Between one array a channel, from `start` on, and frames. Stereo has loops that vectorise. */
#ifndef TR_FILES_AUDIO_INTERLEAVE_H
#define TR_FILES_AUDIO_INTERLEAVE_H

#include "base/bounds.h"

#include <stddef.h>

static inline void tr_interleave(const float *const *channels, size_t start, size_t count,
                                 size_t frames, float *restrict to)
{
    for (size_t i = 0; count == TR_SIDES && i < frames; ++i) {
        to[TR_SIDES * i] = channels[0][start + i];
        to[TR_SIDES * i + 1] = channels[1][start + i];
    }
    for (size_t c = 0; count != TR_SIDES && c < count; ++c) {
        for (size_t i = 0; i < frames; ++i) {
            to[count * i + c] = channels[c][start + i];
        }
    }
}

static inline void tr_deinterleave(const float *restrict from, size_t count, size_t frames,
                                   float *const *channels, size_t start)
{
    for (size_t i = 0; count == TR_SIDES && i < frames; ++i) {
        channels[0][start + i] = from[TR_SIDES * i];
        channels[1][start + i] = from[TR_SIDES * i + 1];
    }
    for (size_t c = 0; count != TR_SIDES && c < count; ++c) {
        for (size_t i = 0; i < frames; ++i) {
            channels[c][start + i] = from[count * i + c];
        }
    }
}

#endif
