#include "acoustics/sweep/diagnosis.h"

#include "acoustics/sweep/faults.h"
#include "acoustics/sweep/levels.h"
#include "base/maths.h"

#include <stdio.h>

enum {
    CAUSE_SIZE = 160
};

static const double T30_RANGE_DB = 45.0;
static const double T20_RANGE_DB = 35.0;
static const double ANALYSED_TOP_HZ = 11200.0; /* of the highest band */
static const double STEADY_CREST = 8.0;        /* in power; a sine has 2 */
static const double ENDS_EARLY_S = 0.02;

tr_status tr_refuse_silence(const tr_audio *microphones, tr_error *error)
{
    for (size_t c = 0; c < microphones->channels; ++c) {
        if (!tr_is_silent(microphones->samples[c], microphones->frames)) {
            return TR_OK;
        }
    }
    return tr_fail(error, TR_ERR_SIGNAL,
                   "the recording is silent; check the microphone's cable, power and gain, and "
                   "that the right input was recorded");
}

void tr_warn_of_sweep(const tr_audio *sweep, const tr_notices *notices)
{
    const double peak = tr_samples_peak(sweep->samples[0], sweep->frames);

    if (tr_square(peak) > STEADY_CREST * tr_samples_power(sweep->samples[0], sweep->frames)) {
        tr_notify(notices, "the sweep file does not have the steady level of a sweep; check that "
                           "the file that was played comes first, and the recording second");
    }
}

/* Writes the worst fault, and returns its remedy. */
static const char *describe(const tr_take_faults *faults, const tr_sweep_law *law,
                            char cause[CAUSE_SIZE])
{
    if (faults->clipped) {
        snprintf(cause, CAUSE_SIZE, "the input clipped, on %zu samples", faults->clipped);
        return "lower the input gain or the sweep's level";
    }
    if (faults->dropout || faults->slipped != 0.0) {
        if (faults->slipped != 0.0) {
            snprintf(cause, CAUSE_SIZE, "a dropout %s %.0f samples",
                     faults->slipped < 0.0 ? "lost" : "added", fabs(faults->slipped));
        } else {
            snprintf(cause, CAUSE_SIZE, "there is a dropout or a click %.2f s into the recording",
                     faults->dropout_s);
        }
        return "close other programs or use a longer period (--block)";
    }
    if (faults->late_s > 0.0) {
        const int length = snprintf(cause, CAUSE_SIZE, "the recording starts %.1f s into the sweep",
                                    faults->late_s);

        if (!isnan(law->stretch_s)) {
            snprintf(cause + length, CAUSE_SIZE - (size_t)length, ", and lacks all below %.0f Hz",
                     law->low_hz * exp(faults->late_s / law->stretch_s));
        }
        return "start recording before playing";
    }
    snprintf(cause, CAUSE_SIZE, "%s",
             faults->cut_short ? "the recording ends too soon"
             : faults->unlike
                 ? "it is unlike the rest, as if a microphone, loudspeaker or gain had changed"
                 : "there was a noise, such as a voice or a door");
    return faults->cut_short ? "record for longer" : "keep everything still and quiet";
}

void tr_warn_of_takes(const tr_takes *takes, const tr_sweep_law *law, const tr_notices *notices)
{
    for (size_t t = 0; t < takes->count; ++t) {
        char cause[CAUSE_SIZE];

        if (!tr_take_is_spoiled(&takes->take[t])) {
            continue;
        }

        const char *const remedy = describe(&takes->take[t].faults, law, cause);

        if (takes->take[t].left_out) {
            tr_notify(notices, "sweep %zu of %zu is spoiled and left out: %s; next time, %s", t + 1,
                      takes->count, cause, remedy);
        } else if (takes->count > 1) {
            tr_notify(notices, "in sweep %zu of %zu, %s; %s, and measure again", t + 1,
                      takes->count, cause, remedy);
        } else {
            tr_notify(notices, "%s; %s, and measure again", cause, remedy);
        }
    }
}

void tr_warn_of_extent(const tr_extent *extent, const tr_audio *microphones, const char *louder,
                       const tr_notices *notices)
{
    for (size_t c = 0; c < microphones->channels; ++c) {
        if (!extent->heard[c]) {
            tr_notify(
                notices,
                "channel %zu %s; check its microphone's cable, power and gain, or leave it out",
                c + 1,
                tr_is_silent(microphones->samples[c], microphones->frames) ? "is silent"
                                                                           : "holds only noise");
        }
    }
    if (extent->meets_noise && extent->range_db < T30_RANGE_DB) {
        tr_notify(notices,
                  "the decay has only %.0f dB of range above the noise, where T20 needs %.0f and "
                  "T30 %.0f; %s",
                  floor(extent->range_db), T20_RANGE_DB, T30_RANGE_DB, louder);
    }
}

void tr_warn_of_short_tail(double tail_s, double ringing_s, bool meets_noise,
                           const tr_sweep_law *law, const tr_notices *notices)
{
    /* Lower notes were played earlier, and had longer to die away. */
    const double whole_below_hz = law->high_hz * exp((tail_s - ringing_s) / law->stretch_s);
    const bool enough = ringing_s <= tail_s || whole_below_hz >= ANALYSED_TOP_HZ;

    if (tail_s < -ENDS_EARLY_S && !(meets_noise && enough)) {
        tr_notify(notices,
                  "the recording ends %.1f s before the sweep does, so the treble and the tail "
                  "are cut short; record until the room is quiet again",
                  -tail_s);
    } else if (!meets_noise || !enough) {
        tr_notify(notices,
                  "the tail is cut short: the room rings for %s%.1f s, and only %.1f s follow the "
                  "sweep; record for longer, with a --wait of %.0f or more",
                  meets_noise ? "" : "over ", ringing_s, fmax(tail_s, 0.0),
                  ceil(meets_noise ? ringing_s + 0.5 : 2.0 * ringing_s));
    }
}
