#include "acoustics/iso3382/onset.h"

#include "acoustics/signal/thresholds.h"
#include "base/maths.h"

enum {
    LEAD_PARTS = 4
};

static const double RISING_S = 0.1;        /* before the peak, and so not taken for noise */
static const double NOISE_CREST_DB = 16.0; /* how far the peaks of noise stand over its mean */
static const double CLEAR_PEAK_DB = 5.0; /* over those: a louder lead is the response building up */

static double power_at(const tr_audio *audio, size_t frame)
{
    double power = 0.0;

    for (size_t c = 0; c < audio->channels; ++c) {
        power += tr_square((double)audio->samples[c][frame]);
    }
    return power;
}

static size_t loudest_frame(const tr_audio *audio)
{
    size_t loudest = 0;
    double peak = 0.0;

    if (audio->channels == 1) {
        return tr_peak_index(audio->samples[0], audio->frames);
    }
    for (size_t i = 0; i < audio->frames; ++i) {
        if (power_at(audio, i) > peak) {
            peak = power_at(audio, i);
            loudest = i;
        }
    }
    return loudest;
}

/* The power in the quietest part of what comes well before the peak, or 0 if little does. */
static double leading_noise(const tr_audio *audio, size_t loudest)
{
    if (loudest < tr_frames(RISING_S + TR_LEVEL_S, audio->rate_hz)) {
        return 0.0;
    }

    const size_t end = loudest - tr_frames(RISING_S, audio->rate_hz);
    const size_t part = tr_min_size(end, tr_frames(TR_SETTLED_S, audio->rate_hz)) / LEAD_PARTS;
    double quietest = INFINITY;

    for (size_t p = 1; p <= LEAD_PARTS; ++p) {
        quietest = fmin(quietest, tr_mean_power(audio, end - p * part, part));
    }
    return quietest;
}

size_t tr_onset(const tr_audio *audio, size_t channel)
{
    if (audio->frames == 0) {
        return 0;
    }

    const tr_audio part = tr_part_of(audio, channel, 0, audio->frames);
    const size_t longest_gap = tr_frames(TR_SETTLED_S, audio->rate_hz); /* after a stray click */
    size_t onset = loudest_frame(&part);
    const double peak = power_at(&part, onset);
    const double noise_peak = leading_noise(&part, onset) * tr_db_to_power(NOISE_CREST_DB);
    const double threshold =
        fmax(peak * tr_db_to_power(TR_ONSET_DB),
             noise_peak * tr_db_to_power(CLEAR_PEAK_DB) < peak ? noise_peak : 0.0);

    for (size_t i = onset; i-- > 0 && onset - i <= longest_gap;) {
        onset = power_at(&part, i) >= threshold ? i : onset;
    }
    return onset;
}

size_t tr_onset_from(const tr_audio *audio, size_t first)
{
    const size_t loudest = loudest_frame(audio);
    const double threshold = power_at(audio, loudest) * tr_db_to_power(TR_ONSET_DB);

    while (first < loudest && power_at(audio, first) < threshold) {
        ++first;
    }
    return first;
}
