#ifndef TR_ACOUSTICS_SWEEP_CHANNELS_H
#define TR_ACOUSTICS_SWEEP_CHANNELS_H

#include "base/audio.h"

/* Some of the channels of `audio`, sharing its samples. It is never freed or shared. */
static inline void tr_view_channels(const tr_audio *audio, size_t first, size_t count,
                                    tr_audio *view)
{
    *view = (tr_audio){.rate_hz = audio->rate_hz, .channels = count, .frames = audio->frames};
    for (size_t c = 0; c < count; ++c) {
        view->samples[c] = audio->samples[first + c];
    }
}

#endif
