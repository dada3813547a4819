#include "acoustics/iso3382/onset.h"

#include "base/maths.h"

enum {
    LEAD_PARTS = 4
};

static const double ONSET_DB = -20.0;       /* ISO 3382-1, A.3.4 */
static const double LONGEST_GAP_S = 0.25;   /* a sound further ahead of the rest is a stray */
static const double BUILD_UP_S = 0.1;       /* before the peak, and so not taken for noise */
static const double SHORTEST_LEAD_S = 0.02; /* less says nothing about the noise */
static const double NOISE_CREST_DB = 16.0;  /* how far the peaks of noise stand over its mean */
static const double CLEAR_PEAK_DB = 5.0;    /* over the noise's own peaks */

static double power_at(const tr_audio *audio, size_t channel, size_t frame)
{
    if (channel != TR_ALL_CHANNELS) {
        return tr_square((double)audio->samples[channel][frame]);
    }

    double power = 0.0;

    for (size_t c = 0; c < audio->channels; ++c) {
        power += tr_square((double)audio->samples[c][frame]);
    }
    return power;
}

static size_t loudest_frame(const tr_audio *audio, size_t channel)
{
    size_t loudest = 0;
    double peak = 0.0;

    for (size_t i = 0; i < audio->frames; ++i) {
        const double power = power_at(audio, channel, i);

        if (power > peak) {
            peak = power;
            loudest = i;
        }
    }
    return loudest;
}

/* The power in the quietest part of what comes well before the peak, or 0 if little does. */
static double leading_noise(const tr_audio *audio, size_t channel, size_t loudest)
{
    if (loudest < tr_frames(BUILD_UP_S + SHORTEST_LEAD_S, audio->rate_hz)) {
        return 0.0;
    }

    const size_t lead_end = loudest - tr_frames(BUILD_UP_S, audio->rate_hz);
    const size_t lead = tr_min_size(lead_end, tr_frames(LONGEST_GAP_S, audio->rate_hz));
    const size_t part = lead / LEAD_PARTS;
    double quietest = INFINITY;

    for (size_t p = 1; p <= LEAD_PARTS; ++p) {
        double energy = 0.0;

        for (size_t i = 0; i < part; ++i) {
            energy += power_at(audio, channel, lead_end - p * part + i);
        }
        quietest = fmin(quietest, energy / (double)part);
    }
    return quietest;
}

size_t tr_onset(const tr_audio *audio, size_t channel)
{
    if (audio->frames == 0) {
        return 0;
    }

    const size_t loudest = loudest_frame(audio, channel);
    const size_t longest_gap = tr_frames(LONGEST_GAP_S, audio->rate_hz);
    const double peak = power_at(audio, channel, loudest);
    const double noise_peak =
        leading_noise(audio, channel, loudest) * tr_db_to_power(NOISE_CREST_DB);
    double threshold = peak * tr_db_to_power(ONSET_DB);

    /* A lead that is nearly as loud as the peak is the response itself, building up. */
    if (noise_peak * tr_db_to_power(CLEAR_PEAK_DB) < peak) {
        threshold = fmax(threshold, noise_peak);
    }

    size_t onset = loudest;

    for (size_t i = loudest; i-- > 0 && onset - i <= longest_gap;) {
        if (power_at(audio, channel, i) >= threshold) {
            onset = i;
        }
    }
    return onset;
}

size_t tr_onset_from(const tr_audio *audio, size_t first)
{
    const size_t loudest = loudest_frame(audio, TR_ALL_CHANNELS);
    const double threshold = power_at(audio, TR_ALL_CHANNELS, loudest) * tr_db_to_power(ONSET_DB);
    size_t onset = first;

    while (onset < loudest && power_at(audio, TR_ALL_CHANNELS, onset) < threshold) {
        ++onset;
    }
    return onset;
}
