#include "base/audio.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

static const double MIB = 1024.0 * 1024.0;

tr_status tr_audio_new(double rate_hz, size_t channels, size_t frames, tr_audio **audio,
                       tr_error *error)
{
    const double size_mib = (double)channels * (double)frames * sizeof(float) / MIB;

    *audio = NULL;
    if (channels < 1 || channels > TR_MAX_CHANNELS) {
        return tr_fail(error, TR_ERR_LIMIT, "%zu channels, and the limit is 1 to %d", channels,
                       TR_MAX_CHANNELS);
    }
    if (size_mib > TR_MAX_AUDIO_MIB) {
        return tr_fail(error, TR_ERR_LIMIT,
                       "the audio needs %.0f MiB of memory, and the limit is %d; cut it shorter",
                       size_mib, TR_MAX_AUDIO_MIB);
    }

    /* The samples follow the header in one allocation. */
    tr_audio *const made = calloc(1, sizeof(tr_audio) + channels * frames * sizeof(float));

    if (!made) {
        return tr_fail_memory(error);
    }
    made->rate_hz = rate_hz;
    made->channels = channels;
    made->frames = frames;
    atomic_init(&made->link.owners, 1);
    for (size_t c = 0; c < channels; ++c) {
        made->samples[c] = (float *)(made + 1) + c * frames;
    }

    *audio = made;
    return TR_OK;
}

tr_status tr_audio_slice(const tr_audio *source, ptrdiff_t start, size_t frames, tr_audio **slice,
                         tr_error *error)
{
    const size_t silence = start < 0 ? (size_t)-start : 0;
    const size_t first = start > 0 ? (size_t)start : 0;

    TR_TRY(tr_audio_new(source->rate_hz, source->channels, frames, slice, error));
    if (silence < frames && first < source->frames) {
        const size_t count = tr_min_size(frames - silence, source->frames - first);

        for (size_t c = 0; c < source->channels; ++c) {
            memcpy((*slice)->samples[c] + silence, source->samples[c] + first,
                   count * sizeof(float));
        }
    }
    return TR_OK;
}

tr_audio *tr_audio_share(tr_audio *audio)
{
    if (audio) {
        atomic_fetch_add(&audio->link.owners, 1);
    }
    return audio;
}

static bool are_equal(const void *one, const void *other)
{
    const tr_audio *const a = one;
    const tr_audio *const b = other;
    bool equal = a->rate_hz == b->rate_hz && a->channels == b->channels && a->frames == b->frames;

    for (size_t c = 0; equal && c < a->channels; ++c) {
        equal = memcmp((const void *)a->samples[c], (const void *)b->samples[c],
                       a->frames * sizeof(float)) == 0;
    }
    return equal;
}

tr_audio *tr_audio_intern(tr_audio *audio)
{
    tr_audio *const kept = tr_pool_share(&audio->link, are_equal);

    tr_audio_free(audio);
    return kept;
}

void tr_audio_free(tr_audio *audio)
{
    if (audio && tr_pool_drop(&audio->link)) {
        free(audio);
    }
}

double tr_audio_seconds(const tr_audio *audio)
{
    return (double)audio->frames / audio->rate_hz;
}

float tr_audio_peak(const tr_audio *audio)
{
    float peak = 0.0F;

    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t i = 0; i < audio->frames; ++i) {
            const float size = fabsf(audio->samples[c][i]);

            peak = size > peak ? size : peak;
        }
    }
    return peak;
}

void tr_audio_scale(tr_audio *audio, double gain)
{
    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t i = 0; i < audio->frames; ++i) {
            audio->samples[c][i] *= (float)gain;
        }
    }
}
