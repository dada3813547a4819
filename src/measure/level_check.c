#include "measure/measurement_state.h"

#include "acoustics/signal/clipping.h"
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/channels.h"
#include "acoustics/sweep/search.h"
#include "base/maths.h"

#include <stdio.h>

static const double HIGHEST_PEAK_DB = -3.0; /* a slow sweep builds resonances up further */
static const double ENOUGH_RANGE_DB = 45.0;
static const double QUIETEST_DB = -140.0;
static const double MOST_RANGE_DB = 120.0;

/* The length of sweep at which a hall's range equals the recording's signal-to-noise ratio. */
static const double BREAK_EVEN_S = 1.0;

void tr_measure_noise(tr_measurement *m)
{
    const tr_audio *const noise = m->noise.recording;
    double power = 0.0;

    for (size_t c = 0; c < noise->channels - m->settings.loopback; ++c) {
        power = fmax(power, tr_samples_power(noise->samples[c], noise->frames));
    }
    m->now.noise_db = fmax(tr_power_to_db(power), QUIETEST_DB);
}

static double forecast_range_db(const tr_measure_settings *settings, const tr_excitation *trial,
                                const tr_audio *microphones, const tr_audio *noise)
{
    const double sounding_s = (trial->end_s - trial->start_s) * (double)trial->loudspeakers;
    const double planned_s = settings->sweep.seconds * (double)settings->repeats;
    double range_db = MOST_RANGE_DB;

    for (size_t c = 0; c < microphones->channels; ++c) {
        const double rest = tr_samples_power(noise->samples[c], noise->frames);
        const double all = tr_samples_power(microphones->samples[c], microphones->frames);
        const double sweep = (all - rest) * tr_audio_seconds(microphones) / sounding_s;

        if (rest > 0.0) {
            range_db =
                fmin(range_db, tr_power_to_db(fmax(sweep / rest, 0.0) * planned_s / BREAK_EVEN_S));
        }
    }
    return fmax(range_db, 0.0);
}

static tr_level_verdict judge(const tr_measure_snapshot *now, const tr_audio *heard,
                              size_t arrivals, size_t loudspeakers, char advice[TR_MESSAGE_SIZE])
{
    size_t clipped = 0;
    size_t silent = 0;

    for (size_t c = heard->channels; c-- > 0;) {
        clipped += tr_find_clipped(heard->samples[c], heard->frames).count;
        silent = tr_is_silent(heard->samples[c], heard->frames) ? c + 1 : silent;
    }
    if (silent) {
        snprintf(advice, TR_MESSAGE_SIZE,
                 "input %zu of %zu is silent; check its cable, phantom power and gain, or choose "
                 "another with --input",
                 silent, heard->channels);
        return TR_LEVEL_SILENT;
    }
    if (clipped || now->check_peak_db > HIGHEST_PEAK_DB) {
        snprintf(advice, TR_MESSAGE_SIZE, "the input %s; lower the input gain or the sweep's level",
                 clipped ? "clips" : "is close to clipping");
        return TR_LEVEL_CLIPPING;
    }
    if (arrivals < loudspeakers) {
        snprintf(advice, TR_MESSAGE_SIZE,
                 "the microphone does not hear %s; check that it is on, turned up and on the "
                 "right --output",
                 loudspeakers > 1 ? "every loudspeaker" : "the loudspeaker");
        return TR_LEVEL_UNHEARD;
    }
    if (now->expected_range_db < ENOUGH_RANGE_DB) {
        snprintf(advice, TR_MESSAGE_SIZE,
                 "the sweep is faint, for about %.0f dB of range where T30 needs %.0f; turn the "
                 "loudspeaker up, or use a longer sweep",
                 now->expected_range_db, ENOUGH_RANGE_DB);
        return TR_LEVEL_LOW;
    }
    snprintf(advice, TR_MESSAGE_SIZE,
             "the level is good: peaks at %.0f dBFS, and about %.0f dB of range to expect",
             now->check_peak_db, now->expected_range_db);
    return TR_LEVEL_GOOD;
}

tr_status tr_check_level(tr_measurement *m, tr_error *error)
{
    const tr_audio *const heard = m->trial.recording;
    tr_audio microphones;
    tr_excitation trial;
    tr_arrivals arrivals;

    tr_view_channels(heard, 0, heard->channels - m->settings.loopback, &microphones);
    TR_TRY(tr_excitation_read(m->trial.round, heard->rate_hz, &trial, error));

    const tr_status status = tr_find_arrivals(&trial, &microphones, &arrivals, error);

    if (status == TR_OK) {
        const double range_db =
            forecast_range_db(&m->settings, &trial, &microphones, m->noise.recording);

        m->now.check_peak_db = fmax(tr_gain_to_db((double)tr_audio_peak(heard)), QUIETEST_DB);
        m->now.expected_range_db = arrivals.count > 0 ? range_db : (double)NAN;
        m->now.verdict =
            judge(&m->now, heard, arrivals.count, m->trial.round->channels, m->level_advice);
    }
    tr_excitation_clear(&trial);
    return status;
}
