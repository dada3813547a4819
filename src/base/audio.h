/* A whole piece of audio in memory, one array a channel. */
#ifndef TR_BASE_AUDIO_H
#define TR_BASE_AUDIO_H

#include "base/bounds.h"
#include "base/error.h"
#include "base/pool.h"

#include <stdatomic.h>
#include <stddef.h>

typedef struct {
    tr_pool_link link;
    double rate_hz;
    size_t channels;
    size_t frames; /* the sole owner may lower this, to cut the end off */
    float *samples[TR_MAX_CHANNELS];
} tr_audio;

/* Silent audio with one owner. Refuses more than TR_MAX_CHANNELS or TR_MAX_AUDIO_MIB. */
tr_status tr_audio_new(double rate_hz, size_t channels, size_t frames, tr_audio **audio,
                       tr_error *error);

/* A copy of `frames` frames from `start`. What lies outside the source is silence. */
tr_status tr_audio_slice(const tr_audio *source, ptrdiff_t start, size_t frames, tr_audio **slice,
                         tr_error *error);

/* Adds an owner, on any thread. Audio with several owners is not written to. NULL gives NULL. */
tr_audio *tr_audio_share(tr_audio *audio);

/* Takes `audio` over, and gives the process's one copy of it. That is never written to. */
tr_audio *tr_audio_intern(tr_audio *audio);

/* Drops an owner. The last one frees the memory. */
void tr_audio_free(tr_audio *audio);

double tr_audio_seconds(const tr_audio *audio);
float tr_audio_peak(const tr_audio *audio);
void tr_audio_scale(tr_audio *audio, double gain);

#endif
