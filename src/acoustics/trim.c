#include "acoustics/trim.h"

#include "acoustics/decay/onset.h"
#include "base/maths.h"

static const double LONGEST_SWELL_S = 0.5; /* before the onset */
static const double RISE_S = 0.001;
static const double SOUND_LEVEL = 0.01; /* these two are of the peak */
static const double RISE_LEVEL = 0.001;
static const double NOISE_CREST = 6.0; /* noise stays below this many deviations */

static const double DIRECT_S = 0.0025;
static const double DIRECT_FADE_S = 0.001;
static const double FADED_SHARE = 0.25;

static double magnitude(const tr_audio *audio, size_t frame)
{
    float largest = 0.0F;

    for (size_t c = 0; c < audio->channels; ++c) {
        largest = fmaxf(largest, fabsf(audio->samples[c][frame]));
    }
    return (double)largest;
}

static size_t first_above(const tr_audio *audio, size_t from, size_t to, double level)
{
    while (from < to && magnitude(audio, from) <= level) {
        ++from;
    }
    return from;
}

static size_t frames_before(size_t frame, double seconds, double rate_hz)
{
    return frame - tr_min_size(frame, tr_frames(seconds, rate_hz));
}

/* The onset of ISO 3382 is too late for playing: it would cut a swell, or the rise of a pulse. */
size_t tr_leading_silence(const tr_audio *response)
{
    const double peak = (double)tr_audio_peak(response);
    const size_t onset = tr_onset(response, TR_ALL_CHANNELS);
    const size_t earliest = frames_before(onset, LONGEST_SWELL_S, response->rate_hz);
    const size_t noise_frames = (onset - earliest) / 4;
    double noise = 0.0;

    for (size_t i = 0; i < noise_frames; ++i) {
        noise += tr_square(magnitude(response, earliest + i)) / (double)noise_frames;
    }

    const size_t sound =
        first_above(response, earliest, onset, fmax(SOUND_LEVEL * peak, NOISE_CREST * sqrt(noise)));

    return first_above(response, frames_before(sound, RISE_S, response->rate_hz), sound,
                       RISE_LEVEL * peak);
}

size_t tr_sounding_frames(const tr_audio *response)
{
    size_t frames = response->frames;

    while (frames > 1 && magnitude(response, frames - 1) == 0.0) {
        --frames;
    }
    return frames;
}

/* From 0 at or below position 0 to 1 at or above 1. */
static float raised_cosine(double position)
{
    return (float)(0.5 - 0.5 * cos(M_PI * tr_clamp(position, 0.0, 1.0)));
}

static void scale_frame(tr_audio *audio, size_t frame, float gain)
{
    for (size_t c = 0; c < audio->channels; ++c) {
        audio->samples[c][frame] *= gain;
    }
}

void tr_remove_direct_sound(tr_audio *response, size_t onset)
{
    const size_t silent = onset + tr_frames(DIRECT_S, response->rate_hz);
    const size_t fade = tr_frames(DIRECT_FADE_S, response->rate_hz);

    for (size_t i = 0; i < tr_min_size(silent + fade, response->frames); ++i) {
        scale_frame(response, i, raised_cosine(((double)i - (double)silent) / (double)fade));
    }
}

void tr_cut_with_fade(tr_audio *response, size_t frames)
{
    if (frames >= response->frames) {
        return;
    }

    const size_t fade = (size_t)(FADED_SHARE * (double)frames);

    response->frames = frames;
    for (size_t left = 1; left <= fade; ++left) {
        scale_frame(response, frames - left, raised_cosine((double)left / (double)fade));
    }
}
