/* A stereo delay of whole frames, which keeps a path in step with a plug-in's latency. */
#ifndef TR_DSP_ALIGNER_H
#define TR_DSP_ALIGNER_H

#include "dsp/block.h"

#include <tailroom/status.h>

/* Zeros are silence. */
typedef struct {
    tr_block out;
    float ring[TR_SIDES][TR_MAX_LATENCY];
    const float *late[TR_SIDES];
    size_t at;
} tr_aligner;

/* Returns `in` for no aligner, and else its own buffers. A longer delay is cut short. */
TR_REALTIME static inline const float *const *
tr_align(tr_aligner *aligner, size_t delay, const float *const in[TR_SIDES], size_t frames)
{
    if (!aligner) {
        return in;
    }
    delay = delay < TR_MAX_LATENCY ? delay : TR_MAX_LATENCY - 1;
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t i = 0, at = aligner->at; i < frames; ++i, ++at) {
            aligner->ring[side][at % TR_MAX_LATENCY] = in[side][i];
            aligner->out.samples[side][i] = aligner->ring[side][(at - delay) % TR_MAX_LATENCY];
        }
        aligner->late[side] = aligner->out.samples[side];
    }
    aligner->at += frames;
    return aligner->late;
}

#endif
