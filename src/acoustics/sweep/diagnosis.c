#include "acoustics/sweep/diagnosis.h"

#include "acoustics/iso3382/figures.h"
#include "acoustics/signal/levels.h"
#include "base/maths.h"

#include <stdio.h>

enum {
    CAUSE_SIZE = 160
};

static const double STEADY_CREST = 8.0;  /* in power; a sine has 2 */
static const double ENDS_EARLY_S = 0.02; /* less is the error of the arrival */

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
static const char *describe(const tr_take_faults *faults, const tr_sweep_law *law, bool own_device,
                            char cause[CAUSE_SIZE])
{
    if (faults->clipped) {
        snprintf(cause, CAUSE_SIZE, "the input clipped, on %zu samples", faults->clipped);
        return "lower the input gain or the sweep's level";
    }
    if (faults->only_a_click && faults->gain_db == 0.0) {
        snprintf(cause, CAUSE_SIZE, "there is a click %.2f s into the recording",
                 faults->dropout_s);
        return "keep everything still, close other programs";
    }
    if ((faults->dropout && !faults->only_a_click) || faults->slipped != 0.0) {
        if (faults->slipped != 0.0) {
            snprintf(cause, CAUSE_SIZE, "a dropout %s %.0f samples",
                     faults->slipped < 0.0 ? "lost" : "added", fabs(faults->slipped));
        } else {
            snprintf(cause, CAUSE_SIZE, "there is a dropout or a click %.2f s into the recording",
                     faults->dropout_s);
        }
        return own_device ? "close other programs or use a longer period (--block)"
                          : "close other programs on the player and the recorder";
    }
    if (faults->gain_db > 0.0) {
        snprintf(cause, CAUSE_SIZE, "the gain moved by %.0f dB during the take", faults->gain_db);
        return "switch off automatic gain, limiters and noise reduction";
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

void tr_warn_of_takes(const tr_takes *takes, const tr_sweep_law *law, bool own_device,
                      const tr_notices *notices)
{
    for (size_t t = 0; t < takes->count; ++t) {
        char cause[CAUSE_SIZE];

        if (!tr_take_is_spoiled(&takes->take[t])) {
            continue;
        }

        const char *const remedy = describe(&takes->take[t].faults, law, own_device, cause);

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

/* All the frequencies that one cause touches; none if from_hz is infinite. */
static tr_caveat span_of(const tr_caveats *caveats, tr_caveat_cause cause)
{
    tr_caveat span = {cause, INFINITY, 0.0, INFINITY};

    for (const tr_caveat *one = caveats->list; one < caveats->list + caveats->count; ++one) {
        if (one->cause == cause) {
            span = (tr_caveat){cause, fmin(span.from_hz, one->from_hz),
                               fmax(span.to_hz, one->to_hz), fmin(span.from_s, one->from_s)};
        }
    }
    return span;
}

void tr_warn_of_caveats(const tr_caveats *caveats, const tr_notices *notices)
{
    const tr_caveat air = span_of(caveats, TR_CAVEAT_AIR);
    const tr_caveat noise = span_of(caveats, TR_CAVEAT_NOISE);

    if (span_of(caveats, TR_CAVEAT_LOSSY).from_s == 0.0) {
        tr_notify(notices, "the recording is compressed so hard that part of the decay is lost; "
                           "record as WAV, or at 96 kbit/s a channel or more");
    }
    if (isfinite(span_of(caveats, TR_CAVEAT_SMEAR).from_hz)) {
        tr_notify(notices,
                  "the gain moved, the input was overloaded or a codec acted, which smears "
                  "the response; switch off automatic gain, limiters and noise "
                  "reduction, lower the input gain, record as WAV, and measure again");
    }
    if (isfinite(span_of(caveats, TR_CAVEAT_BLEED).from_hz)) {
        tr_notify(notices,
                  "the loopback holds the room as well as the sweep; switch off direct monitoring, "
                  "check that its input takes only the cable, and measure again");
    }
    if (isfinite(air.from_hz)) {
        tr_notify(notices,
                  "the room changed between the repeats, so above %.0f Hz they cancel after %.1f "
                  "s; switch fans and heating off, or use one longer sweep",
                  air.from_hz, air.from_s);
    }
    if (isfinite(noise.from_hz) && !isfinite(span_of(caveats, TR_CAVEAT_CLIPPING).from_hz)) {
        tr_notify(notices,
                  "there was a noise, such as a voice or a door, which lies in the decay from %.0f "
                  "to %.0f Hz; keep quiet, and measure again",
                  noise.from_hz, noise.to_hz);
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
    if (extent->meets_noise && extent->range_db < tr_wanted_range_db(TR_FIGURE_T30)) {
        tr_notify(notices,
                  "the decay has only %.0f dB of range above the noise, where T20 needs %.0f and "
                  "T30 %.0f; %s",
                  floor(extent->range_db), tr_wanted_range_db(TR_FIGURE_T20),
                  tr_wanted_range_db(TR_FIGURE_T30), louder);
    }
}

bool tr_tail_is_short(double tail_s, double ringing_s, bool meets_noise, const tr_sweep_law *law)
{
    /* Lower notes were played earlier, and had longer to die away. */
    const double whole_below_hz = law->high_hz * exp((tail_s - ringing_s) / law->stretch_s);

    return !meets_noise ||
           !(ringing_s <= tail_s ||
             whole_below_hz >= tr_band_at(TR_BANDS_OCTAVE, TR_OCTAVE_BANDS - 1).high_hz);
}

void tr_warn_of_short_tail(double tail_s, double ringing_s, bool meets_noise,
                           const tr_sweep_law *law, const tr_notices *notices)
{
    if (!tr_tail_is_short(tail_s, ringing_s, meets_noise, law)) {
        return;
    }
    if (tail_s < -ENDS_EARLY_S) {
        tr_notify(notices,
                  "the recording ends %.1f s before the sweep does, so the treble and the tail "
                  "are cut short; record until the room is quiet again",
                  -tail_s);
    } else {
        tr_notify(notices,
                  "the tail is cut short: the room rings for %s%.1f s, and only %.1f s follow the "
                  "sweep; record for longer, with a --wait of %.0f or more",
                  meets_noise ? "" : "over ", ringing_s, fmax(tail_s, 0.0),
                  ceil(meets_noise ? ringing_s + 0.5 : 2.0 * ringing_s));
    }
}
