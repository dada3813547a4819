#include "measure/level_check.h"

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

double tr_noise_level_db(const tr_audio *noise, size_t microphones)
{
    double power = 0.0;

    for (size_t c = 0; c < microphones; ++c) {
        power = fmax(power, tr_samples_power(noise->samples[c], noise->frames));
    }
    return fmax(tr_power_to_db(power), QUIETEST_DB);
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

static void judge(tr_level_check *check, const tr_audio *heard, size_t arrivals,
                  size_t loudspeakers)
{
    char *const advice = check->advice;
    size_t clipped = 0;
    size_t silent = 0;

    for (size_t c = heard->channels; c-- > 0;) {
        clipped += tr_find_clipped(heard->samples[c], heard->frames).count;
        silent = tr_is_silent(heard->samples[c], heard->frames) ? c + 1 : silent;
    }
    if (silent) {
        check->verdict = TR_LEVEL_SILENT;
        snprintf(advice, TR_MESSAGE_SIZE,
                 "input %zu of %zu is silent; check its cable, phantom power and gain, or choose "
                 "another with --input",
                 silent, heard->channels);
    } else if (clipped || check->peak_db > HIGHEST_PEAK_DB) {
        check->verdict = TR_LEVEL_CLIPPING;
        snprintf(advice, TR_MESSAGE_SIZE, "the input %s; lower the input gain or the sweep's level",
                 clipped ? "clips" : "is close to clipping");
    } else if (arrivals < loudspeakers) {
        check->verdict = TR_LEVEL_UNHEARD;
        snprintf(advice, TR_MESSAGE_SIZE,
                 "the microphone does not hear %s; check that it is on, turned up and on the "
                 "right --output",
                 loudspeakers > 1 ? "every loudspeaker" : "the loudspeaker");
    } else if (check->range_db < ENOUGH_RANGE_DB) {
        check->verdict = TR_LEVEL_LOW;
        snprintf(advice, TR_MESSAGE_SIZE,
                 "the sweep is faint, for about %.0f dB of range where T30 needs %.0f; turn the "
                 "loudspeaker up, or use a longer sweep",
                 check->range_db, ENOUGH_RANGE_DB);
    } else {
        check->verdict = TR_LEVEL_GOOD;
        snprintf(advice, TR_MESSAGE_SIZE,
                 "the level is good: peaks at %.0f dBFS, and about %.0f dB of range to expect",
                 check->peak_db, check->range_db);
    }
}

tr_status tr_check_level(const tr_measure_settings *settings, const tr_audio *trial,
                         const tr_audio *heard, const tr_audio *noise, tr_level_check *check,
                         tr_error *error)
{
    tr_audio microphones;
    tr_excitation excitation;
    tr_arrivals arrivals;

    tr_view_channels(heard, 0, heard->channels - settings->loopback, &microphones);
    TR_TRY(tr_excitation_read(trial, trial->rate_hz, &excitation, error));

    const tr_status status = tr_find_arrivals(&excitation, &microphones, &arrivals, error);

    if (status == TR_OK) {
        check->peak_db = fmax(tr_gain_to_db((double)tr_audio_peak(heard)), QUIETEST_DB);
        check->range_db = arrivals.count > 0
                              ? forecast_range_db(settings, &excitation, &microphones, noise)
                              : (double)NAN;
        judge(check, heard, arrivals.count, trial->channels);
    }
    tr_excitation_clear(&excitation);
    return status;
}
