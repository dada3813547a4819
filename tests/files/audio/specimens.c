#include "specimens.h"

#include "support/check.h"

#include <math.h>
#include <stdlib.h>

char heard[TR_MESSAGE_SIZE];

static void hear(void *context, const char *message)
{
    (void)context;
    snprintf(heard, sizeof heard, "%s", message);
}

const tr_notices listener = {hear, NULL};

tr_audio *new_specimen(size_t channels, size_t frames)
{
    tr_audio *audio;

    require_ok(tr_audio_new(RATE_HZ, channels, frames, &audio, NULL));
    for (size_t c = 0; c < channels; ++c) {
        float *const noise = new_noise(frames, 3000.0, c + 1);

        for (size_t i = 0; i < frames; ++i) {
            audio->samples[c][i] = (float)lrintf(noise[i]) * 0x1p-15F;
        }
        free(noise);
    }
    return audio;
}

void save_specimen(const char *path, const tr_audio *audio, int format)
{
    SF_INFO info = {
        .samplerate = (int)audio->rate_hz, .channels = (int)audio->channels, .format = format};
    SNDFILE *const file = sf_open(path, SFM_WRITE, &info);
    float *const frames = must_allocate(audio->frames * audio->channels, sizeof(float));

    require(file);
    for (size_t i = 0; i < audio->frames * audio->channels; ++i) {
        frames[i] = audio->samples[i % audio->channels][i / audio->channels];
    }

    /* With clipping on, libsndfile scales by a power of two. */
    sf_command(file, SFC_SET_CLIPPING, NULL, SF_TRUE);
    assert_int_equal(sf_writef_float(file, frames, (sf_count_t)audio->frames), audio->frames);
    sf_close(file);
    free(frames);
}

tr_audio *load_specimen(const char *path, SF_INFO *info)
{
    *info = (SF_INFO){0};

    SNDFILE *const file = sf_open(path, SFM_READ, info);
    tr_audio *audio;

    require(file);
    require_ok(
        tr_audio_new(info->samplerate, (size_t)info->channels, (size_t)info->frames, &audio, NULL));

    float *const frames = must_allocate(audio->frames * audio->channels, sizeof(float));

    assert_int_equal(sf_readf_float(file, frames, info->frames), info->frames);
    for (size_t i = 0; i < audio->frames * audio->channels; ++i) {
        audio->samples[i % audio->channels][i / audio->channels] = frames[i];
    }
    sf_close(file);
    free(frames);
    return audio;
}

void assert_starts_like(const tr_audio *got, const tr_audio *want)
{
    assert_near(got->rate_hz, want->rate_hz, 0.0);
    require(got->channels == want->channels && got->frames <= want->frames);
    for (size_t c = 0; c < got->channels; ++c) {
        assert_memory_equal(got->samples[c], want->samples[c], got->frames * sizeof(float));
    }
}
