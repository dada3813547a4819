#include "acoustics/sweep/deconvolve.h"

#include "acoustics/iso3382/onset.h"
#include "acoustics/playback/trim.h"
#include "acoustics/signal/band_filter.h"
#include "acoustics/sweep/average.h"
#include "acoustics/sweep/channels.h"
#include "acoustics/sweep/coverage.h"
#include "acoustics/sweep/diagnosis.h"
#include "acoustics/sweep/drift.h"
#include "acoustics/sweep/interference.h"
#include "acoustics/sweep/smear.h"
#include "acoustics/sweep/windows.h"
#include "base/maths.h"

enum {
    BLEED_PULSES = 24 /* the stretch in which bleed is sought, in lengths of the pulse */
};

static const double BLEED_CYCLES = 4.0;  /* of a band's lowest frequency: its filter has rung out */
static const double BLEED_DB = -25.0;    /* less changes the level of a decay by under 0.5 dB */
static const double EARLY_SOUND_S = 0.3; /* in which takes are compared */
static const float BLURRED = 0.85F;      /* of the peak */
static const double RISE_S =
    0.015; /* linear-phase correction rings within 20 dB of its peak for less */
static const double LEAST_BIT_RATE =
    56000.0; /* under this, codecs drop the tail behind the sweep */
static const double CLEAN_BIT_RATE = 80000.0; /* under this, a codec explains smear */
static const double WORTHWHILE_TAIL_S = 1.0;  /* for dividing a second time */
static const double SHORTEST_TAIL_S = 0.5;    /* that can show a noise floor */

typedef struct {
    const tr_deconvolve_options *options;
    const tr_audio *recording;
    tr_audio microphones; /* a view */
    tr_excitation excitation;
    tr_takes takes;
    tr_division division;
    tr_sweep_law law;
    tr_audio *average;
    tr_caveats caveats;
} job;

static tr_status check_loopback(const job *work, tr_error *error)
{
    tr_audio loopback;
    tr_arrivals arrivals;

    tr_view_channels(work->recording, work->microphones.channels, 1, &loopback);
    TR_TRY(tr_find_arrivals(&work->excitation, &loopback, &arrivals, error));
    if (arrivals.count == 0) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "the loopback, channel %zu, does not hold the sweep; check its cable, or "
                       "do without --loopback",
                       work->recording->channels);
    }
    return TR_OK;
}

static tr_status find_takes(job *work, tr_error *error)
{
    tr_arrivals arrivals;

    TR_TRY(tr_refuse_silence(&work->microphones, error));
    TR_TRY(tr_find_arrivals(&work->excitation, &work->microphones, &arrivals, error));
    if (arrivals.count == 0) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "the recording does not hold the sweep; check that this very sweep was "
                       "played, and that it was clearly louder than the room's noise");
    }

    tr_list_takes(&work->excitation, work->recording, &arrivals, &work->takes);
    if (work->takes.count == 0) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "the sweep is played by %zu loudspeakers in turn, and the recording does "
                       "not hold them all; check each one, and record from start to end",
                       work->excitation.loudspeakers);
    }

    /* Codecs make small clicks of their own. */
    for (size_t t = 0; t < work->takes.count && work->options->lossy_bit_rate > 0.0; ++t) {
        tr_take_faults *const faults = &work->takes.take[t].faults;

        faults->dropout = faults->dropout == TR_BREAK_JUMP ? TR_BREAK_NONE : faults->dropout;
    }
    work->division = (tr_division){.excitation = &work->excitation,
                                   .recording = work->recording,
                                   .microphones = work->microphones.channels,
                                   .clearest = arrivals.clearest,
                                   .tail_s = work->takes.take[0].tail_s,
                                   .bass_tail_s = work->takes.take[0].tail_s};
    return work->options->loopback ? check_loopback(work, error) : TR_OK;
}

static tr_status peak_with_drift(const job *work, double ppm, float *peak, tr_error *error)
{
    tr_takes first = {.count = 1, .take = {work->takes.take[0]}};
    tr_division division = work->division;
    tr_sweep_law law;

    division.ppm = ppm;

    const tr_status status = tr_divide_takes(&division, &first, &law, error);

    *peak = status == TR_OK ? tr_audio_peak(first.take[0].window) : 0.0F;
    tr_takes_clear(&first);
    return status;
}

/* The share of a cable's response that comes after its pulse, in two octaves well inside the sweep.
 */
static double late_share(const tr_audio *window, const tr_sweep_law *law)
{
    const tr_band band = {.low_hz = law->high_hz / 16.0, .high_hz = law->high_hz / 4.0};
    const tr_band_filter filter = tr_band_filter_for(band, window->rate_hz);
    const size_t pulse = tr_frames(BLEED_CYCLES / band.low_hz, window->rate_hz);
    const size_t peak = tr_peak_index(window->samples[0], window->frames);
    double power[BLEED_PULSES] = {0.0};
    double late = 0.0;

    if (band.low_hz < 2.0 * law->low_hz || peak < pulse ||
        peak + 2 * pulse * BLEED_PULSES > window->frames) {
        return 0.0;
    }
    tr_band_filter_add_blocks(&filter, window->samples[0], peak - pulse, power, BLEED_PULSES,
                              2 * pulse);
    for (size_t i = 1; i < BLEED_PULSES; ++i) {
        late += power[i];
    }
    return late / power[0];
}

/* The room in the loopback would be divided out of the response. */
static tr_status check_bleed(job *work, tr_error *error)
{
    tr_takes first = {.count = 1, .take = {{.arrival_s = work->takes.take[0].arrival_s}}};
    tr_audio loopback;
    const tr_division division = {.excitation = &work->excitation,
                                  .recording = &loopback,
                                  .microphones = 1,
                                  .ppm = work->division.ppm,
                                  .tail_s = work->division.tail_s,
                                  .bass_tail_s = work->division.tail_s};
    tr_sweep_law law;

    tr_view_channels(work->recording, work->microphones.channels, 1, &loopback);

    const tr_status status = tr_divide_takes(&division, &first, &law, error);

    if (status == TR_OK && late_share(first.take[0].window, &law) > tr_db_to_power(BLEED_DB)) {
        tr_caveats_add_whole(&work->caveats, TR_CAVEAT_BLEED);
    }
    tr_takes_clear(&first);
    return status;
}

/* True drift smears the direct sound until it is undone; "undoing" a dropout smears it too. */
static tr_status settle_drift(job *work, double *ppm, tr_error *error)
{
    tr_drift drift = {.ppm = work->options->drift_ppm};

    if (!work->options->drift_given) {
        TR_TRY(tr_find_drift(&work->excitation, work->recording, work->division.clearest,
                             &work->takes, &drift, error));
    }
    if (drift.doubtful) {
        float undone = 0.0F;
        float untouched = 0.0F;

        TR_TRY(peak_with_drift(work, drift.ppm, &undone, error));
        TR_TRY(peak_with_drift(work, 0.0, &untouched, error));

        /* With no break in the sound, drift is the likelier cause unless undoing it clearly blurs.
         */
        const float least = work->takes.take[0].faults.dropout ? untouched : BLURRED * untouched;

        drift.ppm = undone > least ? drift.ppm : 0.0;
    }
    *ppm = drift.ppm;
    work->division.ppm = isnan(drift.ppm) ? 0.0 : drift.ppm;
    tr_mark_slips(&work->excitation, work->division.ppm, &work->takes);
    return TR_OK;
}

/* The shortest that any take in use has. */
static double common_tail_s(const tr_takes *takes, bool of_bass)
{
    double tail_s = INFINITY;

    for (const tr_take *take = takes->take; take < takes->take + takes->count; ++take) {
        if (!take->left_out) {
            tail_s = fmin(tail_s, of_bass ? take->bass_tail_s : take->tail_s);
        }
    }
    return tail_s;
}

static tr_status average_takes(job *work, bool past_the_marker, tr_error *error)
{
    const double rate_hz = work->recording->rate_hz;
    const tr_window_layout layout = {work->division.microphones, work->division.clearest,
                                     tr_frames(TR_WINDOW_LEAD_S, rate_hz),
                                     tr_frames(TR_WINDOW_LEAD_S + EARLY_SOUND_S, rate_hz)};

    tr_audio_free(work->average);
    work->average = NULL;
    work->caveats = (tr_caveats){.is_swept = true};
    tr_leave_out_spoiled(&work->takes);
    work->division.tail_s = common_tail_s(&work->takes, false);
    work->division.bass_tail_s = common_tail_s(&work->takes, past_the_marker);
    TR_TRY(tr_divide_takes(&work->division, &work->takes, &work->law, error));
    TR_TRY(tr_average_takes(&work->takes, layout, &work->average, &work->caveats, error));
    return work->options->calibration
               ? tr_calibration_apply(work->options->calibration, work->average, error)
               : TR_OK;
}

/*
 * Past the wait the treble's noise is missing, which would pass for more decay. That part is only
 * taken when the room still rings there.
 */
static tr_status find_extent(const job *work, tr_extent *extent, tr_error *error)
{
    const double whole_s = TR_WINDOW_LEAD_S + fmax(work->division.bass_tail_s, 0.0);
    tr_audio whole;

    tr_view_channels(work->average, 0, work->average->channels, &whole);
    whole.frames = tr_min_size(whole.frames, tr_frames(whole_s, whole.rate_hz));

    const bool settles = work->division.bass_tail_s >= SHORTEST_TAIL_S &&
                         tr_find_extent(&whole, extent, NULL) == TR_OK && extent->meets_noise;
    tr_extent longer;

    if (settles && extent->end < whole.frames) {
        return TR_OK;
    }
    TR_TRY(tr_find_extent(work->average, &longer, error));
    if (settles) {
        extent->end = longer.end; /* only the bass rings on, and that was recorded in full */
    } else {
        *extent = longer;
    }
    return TR_OK;
}

static const tr_take *first_used(const tr_takes *takes)
{
    const tr_take *first = takes->take;

    while (first->left_out) {
        ++first;
    }
    return first;
}

/* Smear is the only sign of some faults, and a further one of those that were already named. */
static tr_status check_smear(job *work, size_t onset, tr_error *error)
{
    const double bit_rate = work->options->lossy_bit_rate;

    /* Where the gain is known to have held, such sound is a linear-phase filter's pre-ringing. */
    if (first_used(&work->takes)->is_steady && bit_rate == 0.0) {
        return TR_OK;
    }

    for (size_t i = 0; i < work->caveats.count; ++i) {
        const tr_caveat_cause cause = work->caveats.list[i].cause;

        if (cause == TR_CAVEAT_GAIN || cause == TR_CAVEAT_CLIPPING || cause == TR_CAVEAT_DROPOUT ||
            cause == TR_CAVEAT_LOSSY) {
            return TR_OK;
        }
    }
    return tr_find_smear(work->average, work->division.clearest, onset, &work->law,
                         bit_rate > 0.0 && bit_rate < CLEAN_BIT_RATE, &work->caveats, error);
}

static tr_status check_interference(job *work, size_t onset, tr_error *error)
{
    /* A codec spreads its own noise to both sides of the response. */
    const tr_audio *const prelude =
        work->options->lossy_bit_rate > 0.0 ? NULL : first_used(&work->takes)->prelude;

    return tr_find_interference(work->average, work->division.clearest, onset, prelude,
                                &work->caveats, error);
}

/* Where the room outlasts the silence before a closing marker, the bass is taken past it. */
static tr_status find_response(job *work, tr_extent *extent, tr_error *error)
{
    TR_TRY(average_takes(work, false, error));
    TR_TRY(find_extent(work, extent, error));

    const double tail_s = work->division.tail_s;
    const bool rings_on =
        tr_tail_is_short(tail_s, (double)extent->ringing / work->recording->rate_hz,
                         extent->meets_noise, &work->law);

    if (rings_on && common_tail_s(&work->takes, true) > tail_s + WORTHWHILE_TAIL_S) {
        TR_TRY(average_takes(work, true, error));
        TR_TRY(find_extent(work, extent, error));
    }
    tr_note_coverage(&work->division, &work->law, &work->takes,
                     (double)(extent->end - extent->onset) / work->recording->rate_hz,
                     &work->caveats);
    if (work->options->lossy_bit_rate > 0.0 && work->options->lossy_bit_rate < LEAST_BIT_RATE) {
        tr_caveats_add_whole(&work->caveats, TR_CAVEAT_LOSSY);
    }

    const size_t onset = tr_onset(work->average, work->division.clearest);

    if (work->options->loopback) {
        TR_TRY(check_bleed(work, error));
    }
    TR_TRY(check_smear(work, onset, error));
    return check_interference(work, onset, error);
}

/*
 * The onset lies on the direct sound's rising edge, or in its pre-ringing. It came at the top of
 * the first peak that has half the height of the highest.
 */
static double flight_s(const tr_audio *average, size_t onset)
{
    const size_t end = tr_min_size(onset + tr_frames(RISE_S, average->rate_hz), average->frames);
    double highest = 0.0;
    size_t peak = onset;

    for (size_t i = onset; i < end; ++i) {
        highest = fmax(highest, tr_frame_peak(average, i));
    }
    while (peak + 1 < end &&
           tr_frame_peak(average, peak) < fmax(highest / 2.0, tr_frame_peak(average, peak + 1))) {
        ++peak;
    }
    return (double)peak / average->rate_hz - TR_WINDOW_LEAD_S;
}

static void report(const job *work, const tr_extent *extent, tr_sweep_findings *findings)
{
    const tr_notices *const warnings = work->options->warnings;
    const double rate_hz = work->recording->rate_hz;

    findings->loudspeakers = work->excitation.loudspeakers;
    findings->microphones = work->microphones.channels;
    findings->marked = work->excitation.marked;
    findings->takes = work->takes.count;
    findings->flight_s =
        work->options->loopback ? flight_s(work->average, extent->onset) : (double)NAN;
    for (size_t t = 0; t < work->takes.count; ++t) {
        if (!work->takes.take[t].left_out && findings->takes_used++ == 0) {
            findings->distortion = work->takes.take[t].distortion;
        }
    }
    findings->caveats = work->caveats;

    tr_warn_of_takes(&work->takes, &work->law, work->options->own_device, warnings);
    tr_warn_of_caveats(&work->caveats, warnings);
    tr_warn_of_extent(extent, &work->microphones,
                      "turn the loudspeaker up, quieten the room, or use a longer sweep "
                      "(--seconds) or several (--repeats)",
                      warnings);
    if (work->division.bass_tail_s > work->division.tail_s) {
        tr_notify(warnings,
                  "the closing marker comes while the room still rings, so the tail is cut short "
                  "above %.0f Hz; leave a longer silence before it (--wait)",
                  work->excitation.bass_hz);
    }
    tr_warn_of_short_tail(work->division.bass_tail_s, (double)extent->ringing / rate_hz,
                          extent->meets_noise, &work->law, warnings);
}

static tr_status run(job *work, const tr_audio *played, tr_audio **response,
                     tr_sweep_findings *findings, tr_error *error)
{
    tr_extent extent;

    TR_TRY(tr_excitation_read(played, work->recording->rate_hz, &work->excitation, error));
    tr_warn_of_sweep(work->excitation.sweep, work->options->warnings);
    TR_TRY(find_takes(work, error));
    TR_TRY(settle_drift(work, &findings->drift_ppm, error));
    TR_TRY(find_response(work, &extent, error));
    report(work, &extent, findings);
    return tr_cut_response(work->average, &extent, response, error);
}

tr_status tr_deconvolve(const tr_audio *played, const tr_audio *recording,
                        const tr_deconvolve_options *options, tr_audio **response,
                        tr_sweep_findings *findings, tr_error *error)
{
    job work = {.options = options, .recording = recording};

    *response = NULL;
    *findings = (tr_sweep_findings){0};
    if (options->loopback && recording->channels < 2) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--loopback needs a recording of two or more channels, with the loopback "
                       "last");
    }
    tr_view_channels(recording, 0, recording->channels - options->loopback, &work.microphones);

    const tr_status status = run(&work, played, response, findings, error);

    tr_audio_free(work.average);
    tr_takes_clear(&work.takes);
    tr_excitation_clear(&work.excitation);
    return status;
}
