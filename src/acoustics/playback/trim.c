#include "acoustics/playback/trim.h"

#include "acoustics/iso3382/onset.h"
#include "acoustics/signal/levels.h"
#include "base/maths.h"

static const double DIRECT_FADE_S = 0.001; /* avoids a click */
static const double MOST_DC_GAIN_DB =
    10.0;                               /* over the mean gain: a room has more once in 600 times */
static const double FADED_SHARE = 0.25; /* of a cut response, so that it ends smoothly */
static const double AUDIBLE_BLOCK_S = 0.02; /* one cycle of 50 Hz */
static const double AUDIBLE_DB = -70.0;     /* 10 dB past the end of RT60 */

double tr_frame_peak(const tr_audio *audio, size_t frame)
{
    float largest = 0.0F;

    for (size_t c = 0; c < audio->channels; ++c) {
        largest = fmaxf(largest, fabsf(audio->samples[c][frame]));
    }
    return (double)largest;
}

size_t tr_peak_index(const float *samples, size_t frames)
{
    size_t peak = 0;

    for (size_t i = 0; i < frames; ++i) {
        peak = fabsf(samples[i]) > fabsf(samples[peak]) ? i : peak;
    }
    return peak;
}

double tr_mean_power(const tr_audio *audio, size_t first, size_t frames)
{
    const size_t end = tr_min_size(first + frames, audio->frames);
    double energy = 0.0;

    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t i = first; i < end; ++i) {
            energy += tr_square((double)audio->samples[c][i]);
        }
    }
    return energy / (double)frames;
}

double tr_loudest_power(const tr_audio *audio, size_t block_frames)
{
    double loudest = 0.0;

    for (size_t first = 0; first < audio->frames; first += block_frames) {
        loudest = fmax(loudest, tr_mean_power(audio, first, block_frames));
    }
    return loudest;
}

size_t tr_sounding_frames(const tr_audio *response)
{
    size_t frames = response->frames;

    while (frames > 1 && tr_frame_peak(response, frames - 1) == 0.0) {
        --frames;
    }
    return frames;
}

size_t tr_audible_frames(const tr_audio *response)
{
    const size_t block = tr_frames(AUDIBLE_BLOCK_S, response->rate_hz);
    const double least = tr_db_to_power(AUDIBLE_DB) * tr_loudest_power(response, block);
    size_t frames = response->frames;

    while (frames > 2 * block && tr_mean_power(response, frames - 2 * block, 2 * block) < least) {
        frames -= block;
    }
    return frames;
}

/* From 0 at or below position 0 to 1 at or above 1. */
static float raised_cosine(double position)
{
    return (float)(0.5 - 0.5 * cos(M_PI * tr_clamp(position, 0.0, 1.0)));
}

void tr_remove_direct_sound(tr_audio *response, size_t first)
{
    const size_t fade = tr_frames(DIRECT_FADE_S, response->rate_hz);

    for (size_t c = 0; c < response->channels; ++c) {
        const tr_audio channel = {.rate_hz = response->rate_hz,
                                  .channels = 1,
                                  .frames = response->frames - first,
                                  .samples = {response->samples[c] + first}};
        const size_t silent =
            first + tr_onset_from(&channel, 0) + tr_frames(TR_DIRECT_S, response->rate_hz);

        for (size_t i = 0; i < tr_min_size(silent + fade, response->frames); ++i) {
            response->samples[c][i] *= raised_cosine(((double)i - (double)silent) / (double)fade);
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

        /* The quiet end shows a constant offset. The rest goes as one slow bump, which has no edge
         * to hear. */
        const double offset = tr_samples_mean(samples + frames / 2, frames - frames / 2);

        for (size_t i = 0; i < frames; ++i) {
            samples[i] -=
                (float)(offset +
                        (mean - offset) * (1.0 - cos(2.0 * M_PI * (double)i / (double)frames)));
        }
    }
}

void tr_cut_with_fade(tr_audio *response, size_t frames)
{
    if (frames >= response->frames) {
        return;
    }

    const size_t fade = (size_t)(FADED_SHARE * (double)frames);

    response->frames = frames;
    for (size_t c = 0; c < response->channels; ++c) {
        for (size_t left = 1; left <= fade; ++left) {
            response->samples[c][frames - left] *= raised_cosine((double)left / (double)fade);
        }
    }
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
