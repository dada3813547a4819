#include "acoustics/iso3382/energy.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

static const double SETTLING_S =
    0.5; /* how long a filter runs before the onset, or after a last echo */

/* An arrival in the last moment, after a lull, that is too loud to be a stray bit of rounding. */
static const double LAST_MOMENT_S = 0.001;
static const double LULL_S = 0.02;
static const double LULL_DB = -60.0; /* under the arrival */
static const double ECHO_DB = -40.0; /* under all that came before */

void tr_energy_integrate(tr_energy *energy)
{
    double *const values = energy->remaining;
    double sum = 0.0;
    size_t i = energy->frames;

    values[i] = 0.0;

    /* Four at a time, so that each group waits for only one addition of the last. */
    for (; i >= 4; i -= 4) {
        double group = 0.0;

        for (size_t k = 1; k <= 4; ++k) {
            group += values[i - k];
            values[i - k] = sum + group;
        }
        sum += group;
    }
    while (i-- > 0) {
        sum += values[i];
        values[i] = sum;
    }
}

static bool includes(size_t choice, size_t channel)
{
    return choice == TR_ALL_CHANNELS || choice == channel;
}

/* The frame after the last that is not digital silence. */
static size_t end_of_sound(const tr_audio *audio, size_t channel)
{
    size_t latest = 0;

    for (size_t c = 0; c < audio->channels; ++c) {
        size_t end = includes(channel, c) ? audio->frames : 0;

        while (end > latest && audio->samples[c][end - 1] == 0.0F) {
            --end;
        }
        latest = tr_max_size(latest, end);
    }
    return latest;
}

/* Only a computed response, such as a delay's, ends so. */
static bool ends_on_an_echo(const tr_energy *energy)
{
    const size_t moment = tr_frames(LAST_MOMENT_S, energy->rate_hz);
    const size_t lull = tr_frames(LULL_S, energy->rate_hz);

    if (energy->frames <= moment + lull) {
        return false;
    }

    const size_t last = energy->frames - moment;
    const double echo = energy->remaining[last];

    return echo > energy->remaining[0] * tr_db_to_power(ECHO_DB) &&
           tr_energy_between(energy, last - lull, last) < echo * tr_db_to_power(LULL_DB);
}

tr_status tr_excerpt_open(tr_excerpt *excerpt, const tr_audio *audio, size_t channel,
                          tr_error *error)
{
    const size_t onset = tr_onset(audio, channel);
    const size_t end = end_of_sound(audio, channel);
    const size_t ringing = tr_frames(SETTLING_S, audio->rate_hz);

    *excerpt = (tr_excerpt){.audio = audio, .channel = channel, .onset = onset, .end = end};
    if (end <= onset) {
        return tr_fail(error, TR_ERR_SIGNAL, "the audio is silent; give an impulse response");
    }

    excerpt->energy = (tr_energy){
        .rate_hz = audio->rate_hz,
        .frames = end - onset,
        .remaining = malloc((end - onset + ringing + 1) * sizeof(double)),
    };
    if (!excerpt->energy.remaining) {
        return tr_fail_memory(error);
    }

    tr_excerpt_filter(excerpt, NULL);
    if (!isfinite(excerpt->energy.remaining[0])) {
        tr_excerpt_close(excerpt);
        return tr_fail(error, TR_ERR_FORMAT,
                       "the audio holds samples that are not numbers; export it again");
    }
    if (ends_on_an_echo(&excerpt->energy)) {
        excerpt->energy.is_whole = true;
        excerpt->energy.frames += ringing;
        tr_excerpt_filter(excerpt, NULL);
    }
    return TR_OK;
}

void tr_excerpt_close(tr_excerpt *excerpt)
{
    free(excerpt->energy.remaining);
    excerpt->energy.remaining = NULL;
}

static void add_power(const float *samples, size_t frames, double *power)
{
    for (size_t i = 0; i < frames; ++i) {
        power[i] += tr_square((double)samples[i]);
    }
}

void tr_excerpt_filter(tr_excerpt *excerpt, const tr_band_filter *filter)
{
    tr_energy *const energy = &excerpt->energy;
    const size_t lead = tr_min_size(excerpt->onset, tr_frames(SETTLING_S, energy->rate_hz));
    const size_t frames = excerpt->end - excerpt->onset;

    memset(energy->remaining, 0, energy->frames * sizeof(double));
    for (size_t c = 0; c < excerpt->audio->channels; ++c) {
        const float *const samples = excerpt->audio->samples[c] + excerpt->onset;

        if (!includes(excerpt->channel, c)) {
            continue;
        }
        if (filter) {
            tr_band_filter_add_power(filter, samples - lead, lead + frames, lead, energy->remaining,
                                     energy->frames);
        } else {
            add_power(samples, frames, energy->remaining);
        }
    }
    tr_energy_integrate(energy);
}
