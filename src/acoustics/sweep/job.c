/* Runs the steps of a deconvolution. */
#include "acoustics/sweep/job.h"

#include "acoustics/iso3382/onset.h"
#include "acoustics/signal/band_filter.h"
#include "acoustics/signal/levels.h"

#include <stdlib.h>

enum {
    BLEED_PULSES = 24 /* the stretch in which bleed is sought, in lengths of the pulse */
};

static const double BLEED_DB = -25.0; /* less changes the level of a decay by under 0.5 dB */
static const double RISE_S = 0.015;   /* of linear-phase correction, from 20 dB under its peak */
static const double LEAST_BIT_RATE = 56000.0; /* lower, codecs drop the tail behind the sweep */
static const double LEAST_TAIL_S = 1.0;       /* even the highest treble can outlast less */

static double top_octave_hz(void)
{
    return tr_band_at(TR_BANDS_OCTAVE, TR_OCTAVE_BANDS - 1).high_hz;
}

/*
 * Past the wait the treble's noise is missing, which would pass for more decay. That part is only
 * taken when the room still rings there.
 */
static tr_status find_extent(tr_sweep_job *job, tr_error *error)
{
    tr_extent *const extent = &job->extent;
    const tr_audio whole = tr_part_of(job->average, TR_ALL_CHANNELS, 0,
                                      tr_job_frames(job, TR_WINDOW_LEAD_S + job->bass_tail_s));
    const bool settles = job->bass_tail_s >= TR_FLOOR_S &&
                         tr_find_extent(&whole, extent, NULL) == TR_OK && extent->meets_noise;
    tr_extent longer;

    if (!settles) {
        TR_TRY(tr_find_extent(job->average, extent, error));
    } else if (extent->end >= whole.frames) {
        TR_TRY(tr_find_extent(job->average, &longer, error));
        extent->end = longer.end; /* only the bass rings on, and that was recorded in full */
    }

    /* Lower notes were played earlier, and had longer to die away. */
    const double spare_s = job->bass_tail_s - (double)extent->ringing / whole.rate_hz;
    const double whole_below_hz = job->law.high_hz * exp(spare_s / job->law.stretch_s);

    job->rings_on = !extent->meets_noise || !(spare_s >= 0.0 || whole_below_hz >= top_octave_hz());
    return TR_OK;
}

/* The shortest that any take in use has. */
static double common_tail_s(const tr_sweep_job *job, bool of_bass)
{
    double tail_s = INFINITY;

    for (size_t t = 0; t < job->uses; ++t) {
        tail_s = fmin(tail_s, of_bass ? job->used[t]->bass_tail_s : job->used[t]->tail_s);
    }
    return tail_s;
}

static tr_status find_response(tr_sweep_job *job, bool past_the_marker, tr_error *error)
{
    tr_audio_free(job->average);
    job->average = NULL;
    job->caveats = (tr_caveats){.is_swept = true};

    tr_leave_out_spoiled(job);
    TR_TRY(tr_prepare_division(job, common_tail_s(job, false), common_tail_s(job, past_the_marker),
                               error));
    for (size_t t = 0; t < job->uses; ++t) {
        TR_TRY(tr_divide_take(job, job->used[t], error));
        TR_TRY(tr_check_gain(job, job->used[t], error));
    }
    TR_TRY(tr_average_takes(job, error));
    if (job->options->calibration) {
        TR_TRY(tr_calibration_apply(job->options->calibration, job->average, error));
    }
    return find_extent(job, error);
}

/* Which frequencies and times of the response its takes did not really measure. */
static void note_coverage(tr_sweep_job *job)
{
    const tr_sweep_law *const law = &job->law;
    const double length_s = (double)(job->extent.end - job->extent.onset) / job->average->rate_hz;
    tr_caveats *const caveats = &job->caveats;

    if (law->low_hz > tr_band_at(TR_BANDS_OCTAVE, 0).low_hz) {
        tr_caveats_add(caveats, (tr_caveat){TR_CAVEAT_UNSWEPT, 0.0, law->low_hz, 0.0});
    }
    if (law->high_hz < top_octave_hz()) {
        tr_caveats_add(caveats, (tr_caveat){TR_CAVEAT_UNSWEPT, law->high_hz, INFINITY, 0.0});
    }
    for (size_t t = 0; t < job->uses; ++t) {
        for (size_t i = 0; i < job->used[t]->caveats.count; ++i) {
            tr_caveats_add(caveats, job->used[t]->caveats.list[i]);
        }
    }
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        const bool is_bass = tr_band_at(TR_BANDS_OCTAVE, octave).high_hz < job->excitation.bass_hz;
        const double recorded_s = (is_bass ? job->bass_tail_s : job->tail_s) +
                                  job->excitation.end_s - law->leaves_s[octave];

        if (recorded_s < length_s) {
            tr_caveats_add_octave(caveats, TR_CAVEAT_CUT, octave, recorded_s);
        }
    }
    if (job->tail_s < LEAST_TAIL_S && law->high_hz > top_octave_hz()) {
        tr_caveats_add(caveats, (tr_caveat){TR_CAVEAT_CUT, top_octave_hz(), law->high_hz,
                                            fmax(job->tail_s, 0.0)});
    }
    if (job->options->lossy_bit_rate > 0.0 && job->options->lossy_bit_rate < LEAST_BIT_RATE) {
        tr_caveats_add_whole(caveats, TR_CAVEAT_LOSSY);
    }
}

/*
 * The room in the loopback would be divided out of the response. It shows after the cable's pulse,
 * in two octaves well inside the sweep.
 */
static tr_status check_bleed(tr_sweep_job *job, tr_error *error)
{
    const tr_band band = {.low_hz = job->law.high_hz / 16.0, .high_hz = job->law.high_hz / 4.0};
    const tr_band_filter filter = tr_band_filter_for(band, job->recording->rate_hz);
    const size_t pulse = tr_job_frames(job, TR_LEAST_CYCLES / band.low_hz);
    const float *window = NULL;
    double power[BLEED_PULSES] = {0.0};
    double late = 0.0;

    TR_TRY(tr_divide_channel(job, job->recording, job->microphones, job->used[0]->arrival_s,
                             &window, error));

    const size_t peak = tr_peak_index(window, job->window_frames);

    if (band.low_hz < 2.0 * job->law.low_hz || peak < pulse ||
        peak + 2 * pulse * BLEED_PULSES > job->window_frames) {
        return TR_OK;
    }
    tr_band_filter_add_blocks(&filter, window, peak - pulse, power, BLEED_PULSES, 2 * pulse);
    for (size_t i = 1; i < BLEED_PULSES; ++i) {
        late += power[i];
    }
    if (late > power[0] * tr_db_to_power(BLEED_DB)) {
        tr_caveats_add_whole(&job->caveats, TR_CAVEAT_BLEED);
    }
    return TR_OK;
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

static tr_status run(tr_sweep_job *job, const tr_audio *played, tr_audio **response,
                     tr_sweep_findings *findings, tr_error *error)
{
    const bool loopback = job->options->loopback;
    double drift_ppm = 0.0;

    TR_TRY(tr_excitation_read(played, job->recording->rate_hz, &job->excitation, error));
    tr_warn_of_sweep(job);
    TR_TRY(tr_find_takes(job, error));
    TR_TRY(tr_settle_drift(job, &drift_ppm, error));
    TR_TRY(find_response(job, false, error));

    /* Where the room outlasts the silence before a closing marker, the bass is taken past it. */
    if (job->rings_on && common_tail_s(job, true) > job->tail_s + LEAST_TAIL_S) {
        TR_TRY(find_response(job, true, error));
    }
    note_coverage(job);
    if (loopback) {
        TR_TRY(check_bleed(job, error));
    }

    const size_t onset = tr_onset(job->average, job->clearest);

    TR_TRY(tr_find_smear(job, onset, error));
    TR_TRY(tr_find_interference(job, onset, error));
    tr_warn_of_faults(job);
    *findings = (tr_sweep_findings){
        .loudspeakers = job->excitation.loudspeakers,
        .microphones = job->microphones,
        .takes = job->takes,
        .takes_used = job->uses,
        .marked = job->excitation.marked,
        .drift_ppm = drift_ppm,
        .distortion = job->used[0]->distortion,
        .flight_s = loopback ? flight_s(job->average, job->extent.onset) : (double)NAN,
        .caveats = job->caveats,
    };
    return tr_cut_response(job->average, &job->extent, response, error);
}

tr_status tr_deconvolve(const tr_audio *played, const tr_audio *recording,
                        const tr_deconvolve_options *options, tr_audio **response,
                        tr_sweep_findings *findings, tr_error *error)
{
    *response = NULL;
    *findings = (tr_sweep_findings){0};
    if (options->loopback && recording->channels < 2) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--loopback needs a recording of two or more channels, with the loopback "
                       "last");
    }

    tr_sweep_job *const job = calloc(1, sizeof(tr_sweep_job));

    if (!job) {
        return tr_fail_memory(error);
    }
    job->options = options;
    job->recording = recording;
    job->microphones = recording->channels - options->loopback;

    const tr_status status = run(job, played, response, findings, error);

    for (size_t t = 0; t < job->takes; ++t) {
        tr_audio_free(job->take[t].window);
        tr_audio_free(job->take[t].prelude);
    }
    tr_audio_free(job->average);
    tr_audio_free(job->steady);
    tr_divider_close(&job->divider);
    tr_excitation_clear(&job->excitation);
    free(job);
    return status;
}
