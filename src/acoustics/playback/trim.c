#include "acoustics/playback/trim.h"

#include "acoustics/iso3382/onset.h"
#include "acoustics/signal/fade.h"
#include "acoustics/signal/thresholds.h"

/* A gain at 0 Hz this far over the mean gain is an offset. One room in 600 has it by chance. */
static const double MOST_DC_GAIN_DB = 10.0;

double tr_loudest_power(const tr_audio *audio)
{
    const size_t block = tr_frames(TR_LEVEL_S, audio->rate_hz);
    double loudest = 0.0;

    for (size_t first = 0; first < audio->frames; first += block) {
        loudest = fmax(loudest, tr_mean_power(audio, first, block));
    }
    return loudest;
}

size_t tr_audible_frames(const tr_audio *response)
{
    const size_t block = tr_frames(TR_LEVEL_S, response->rate_hz);
    const double least = tr_db_to_power(TR_INAUDIBLE_DB) * tr_loudest_power(response);
    size_t frames = response->frames;

    while (frames > 2 * block && tr_mean_power(response, frames - 2 * block, 2 * block) < least) {
        frames -= block;
    }
    return frames;
}

void tr_remove_direct_sound(tr_audio *response, size_t first)
{
    const size_t fade = tr_frames(TR_RISE_S, response->rate_hz);

    for (size_t c = 0; c < response->channels; ++c) {
        const tr_audio channel = tr_part_of(response, c, first, response->frames);
        const size_t silent =
            first + tr_onset_from(&channel, 0) + tr_frames(TR_DIRECT_S, response->rate_hz);

        for (size_t i = 0; i < tr_min_size(silent + fade, response->frames); ++i) {
            response->samples[c][i] *=
                i < silent ? 0.0F : (float)tr_fade_gain(i - silent, fade, fade, 0);
        }
    }
}

void tr_remove_offset(tr_audio *response, size_t first)
{
    const size_t frames = response->frames - first;

    for (size_t c = 0; c < response->channels && frames > 1; ++c) {
        float *const samples = response->samples[c] + first;
        const double mean = tr_samples_mean(samples, frames);

        if (tr_square(mean) * (double)frames <=
            tr_samples_power(samples, frames) * tr_db_to_power(MOST_DC_GAIN_DB)) {
            continue;
        }

        /* What is not constant goes as one slow bump, which has no edge to hear. */
        const double offset = tr_offset_of(samples, frames);

        for (size_t i = 0; i < frames; ++i) {
            samples[i] -=
                (float)(offset +
                        (mean - offset) * (1.0 - cos(2.0 * M_PI * (double)i / (double)frames)));
        }
    }
}

void tr_cut_with_fade(tr_audio *response, size_t frames)
{
    for (size_t c = 0; c < response->channels && frames < response->frames; ++c) {
        for (size_t i = frames - frames / 4; i < frames; ++i) {
            response->samples[c][i] *= (float)tr_fade_gain(i, frames + 1, 0, frames / 4);
        }
    }
    response->frames = tr_min_size(frames, response->frames);
}

void tr_reverse_from(tr_audio *response, size_t first)
{
    for (size_t c = 0; c < response->channels; ++c) {
        float *const samples = response->samples[c];

        for (size_t early = first, end = response->frames; early + 1 < end; ++early, --end) {
            const float kept = samples[early];

            samples[early] = samples[end - 1];
            samples[end - 1] = kept;
        }
    }
}
