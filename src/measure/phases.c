/* How a measurement gets from each phase to the next. */
#include "acoustics/sweep/channels.h"
#include "acoustics/sweep/faults.h"
#include "base/maths.h"
#include "measure/measurement.h"
#include "measure/state.h"

enum {
    MOST_LOWERINGS = 3
};

static const double LOWERING_DB = 8.0;
static const double LATENCY_ALLOWANCE_S = 0.5;

static void end_in_failure(tr_measurement *m)
{
    tr_player_recorder_stop(&m->recorder);
    m->phase = m->failure.status == TR_ERR_INTERRUPTED ? TR_PHASE_STOPPED : TR_PHASE_FAILED;
}

/* Takes a step that leaves its error in the measurement. */
static void attempt(tr_measurement *m, tr_status (*step)(tr_measurement *))
{
    if (step(m) != TR_OK) {
        end_in_failure(m);
    }
}

static bool has_ended(const tr_segment *segment)
{
    return tr_segment_done(segment) == segment->frames;
}

static void enter(tr_measurement *m, tr_measure_phase phase, tr_segment *segment)
{
    tr_player_recorder_start(&m->recorder, segment);
    m->phase = phase;
}

static tr_status start_trial(tr_measurement *m)
{
    tr_audio *round = NULL;

    TR_TRY(tr_sweep_trial(&m->settings.sweep, m->settings.loudspeakers, m->device.rate_hz, &round,
                          &m->failure));
    tr_audio_free(m->trial_round);
    m->trial_round = round;
    if (!m->trial.recording) {
        TR_TRY(
            tr_segment_prepare(&m->trial, round->rate_hz, m->inputs, round->frames, &m->failure));
    }
    m->trial.round = round;
    m->trial.sounding = round->frames;
    m->trial.loopback = m->settings.loopback;
    enter(m, TR_PHASE_CHECKING, &m->trial);
    return TR_OK;
}

static tr_status start_sweeps(tr_measurement *m)
{
    const double rate_hz = m->device.rate_hz;

    TR_TRY(tr_sweep_round(&m->settings.sweep, m->settings.loudspeakers, rate_hz, &m->round,
                          &m->failure));
    m->capture.round = m->round;
    m->capture.sounding = m->settings.repeats * m->round->frames;
    m->capture.loopback = m->settings.loopback;
    TR_TRY(tr_segment_prepare(&m->capture, rate_hz, m->inputs,
                              m->capture.sounding + tr_frames(LATENCY_ALLOWANCE_S, rate_hz),
                              &m->failure));
    enter(m, TR_PHASE_SWEEPING, &m->capture);
    return TR_OK;
}

static tr_status arm(tr_measurement *m)
{
    const size_t frames = tr_frames(m->settings.patience_s + TR_LONGEST_CLAP_S, m->device.rate_hz);

    TR_TRY(tr_segment_prepare(&m->capture, m->device.rate_hz, m->inputs, frames, &m->failure));
    m->watch = tr_clap_watch_new(m->noise.recording);
    if (m->demo) {
        tr_demo_room_clap(m->demo);
    }
    enter(m, TR_PHASE_ARMED, &m->capture);
    return TR_OK;
}

/* Unguided, a level that clips is lowered. It is never raised. */
static tr_status act_on_trial(tr_measurement *m)
{
    const tr_notices warnings = tr_remarks_of_warning(&m->remarks);
    const tr_notices facts = tr_remarks_of_fact(&m->remarks);
    const double lower_db = m->settings.sweep.level_db - LOWERING_DB;

    TR_TRY(tr_check_level(&m->settings, m->trial_round, m->trial.recording, m->noise.recording,
                          &m->check, &m->failure));
    if (m->settings.guided) {
        m->phase = TR_PHASE_READY;
        return TR_OK;
    }
    if (m->check.verdict == TR_LEVEL_SILENT) {
        return tr_fail(&m->failure, TR_ERR_SIGNAL, "%s", m->check.advice);
    }
    if (m->check.verdict == TR_LEVEL_CLIPPING && m->lowerings < MOST_LOWERINGS &&
        lower_db >= tr_sweep_level_range.min) {
        ++m->lowerings;
        m->settings.sweep.level_db = lower_db;
        tr_notify(&warnings, "%s; trying again at %.0f dBFS", m->check.advice, lower_db);
        return start_trial(m);
    }
    tr_notify(m->check.verdict == TR_LEVEL_GOOD ? &facts : &warnings, "%s", m->check.advice);
    return start_sweeps(m);
}

/* Saves the recording, and works out the response unless a failure is set. */
static void post_process(tr_measurement *m)
{
    const tr_notices warnings = tr_remarks_of_warning(&m->remarks);
    const size_t dropouts = atomic_load(&m->capture.dropouts);
    tr_post_processing *const work = &m->post;

    tr_player_recorder_stop(&m->recorder);
    if (dropouts > 0 && m->failure.status == TR_OK) {
        tr_notify(
            &warnings,
            "the device reported %zu dropout%s during the recording, which may have spoiled it; "
            "close other programs or use a longer period (--block), and measure again",
            dropouts, dropouts == 1 ? "" : "s");
    }
    work->settings = &m->settings;
    work->device = &m->device;
    work->calibration = m->calibration;
    work->round = m->round;
    work->failure = m->failure;
    tr_view_channels(m->capture.recording, 0, m->inputs, &work->recording);
    work->recording.frames = tr_segment_done(&m->capture);
    tr_post_processing_start(work);
    m->phase = TR_PHASE_WORKING;
}

static void watch_for_clap(tr_measurement *m)
{
    const bool full = has_ended(&m->capture);
    const size_t done = tr_segment_done(&m->capture);

    tr_clap_watch_on(&m->watch, m->capture.recording, done);
    if (m->watch.heard) {
        m->phase = TR_PHASE_CAPTURING;
        if (m->watch.over || full) {
            post_process(m);
        }
    } else if (done >= tr_frames(m->settings.patience_s, m->device.rate_hz)) {
        tr_error_set(&m->failure, TR_ERR_SIGNAL,
                     tr_is_silent(m->capture.recording->samples[0], done)
                         ? "the input was silent for %g s, with nothing above %.0f dBFS; check its "
                           "cable, phantom power and gain, or choose another with --input"
                         : "no clap came within %g s; it must peak above %.0f dBFS, so raise the "
                           "input gain, or allow more time with --timeout",
                     m->settings.patience_s, tr_gain_to_db(m->watch.trigger));
        post_process(m);
    }
}

static void collect(tr_measurement *m)
{
    tr_remarks_append(&m->remarks, &m->post.remarks);
    m->failure = m->post.failure;
    m->phase = TR_PHASE_DONE;
    if (m->failure.status != TR_OK) {
        end_in_failure(m);
    }
}

void tr_measurement_begin(tr_measurement *measurement)
{
    enter(measurement, TR_PHASE_LISTENING, &measurement->noise);
}

void tr_measurement_advance(tr_measurement *measurement)
{
    tr_measurement *const m = measurement;

    if (m->phase == TR_PHASE_LISTENING && has_ended(&m->noise)) {
        m->noise_db = tr_noise_level_db(m->noise.recording, m->inputs - m->settings.loopback);
        attempt(m, m->settings.method == TR_METHOD_SWEEP ? start_trial : arm);
    } else if (m->phase == TR_PHASE_CHECKING && has_ended(&m->trial)) {
        attempt(m, act_on_trial);
    } else if (m->phase == TR_PHASE_SWEEPING && has_ended(&m->capture)) {
        post_process(m);
    } else if (m->phase == TR_PHASE_ARMED || m->phase == TR_PHASE_CAPTURING) {
        watch_for_clap(m);
    } else if (m->phase == TR_PHASE_WORKING && tr_post_processing_is_over(&m->post)) {
        collect(m);
    }
}

static bool is_waiting(const tr_measurement *m)
{
    return m->phase == TR_PHASE_IDLE || m->phase == TR_PHASE_READY;
}

void tr_measurement_continue(tr_measurement *measurement)
{
    if (measurement->phase == TR_PHASE_IDLE) {
        tr_measurement_begin(measurement);
    } else if (measurement->phase == TR_PHASE_READY) {
        attempt(measurement, start_sweeps);
    }
}

void tr_measurement_set_level(tr_measurement *measurement, double level_db)
{
    if (is_waiting(measurement)) {
        measurement->settings.sweep.level_db =
            tr_clamp(level_db, tr_sweep_level_range.min, tr_sweep_level_range.max);
        measurement->check = (tr_level_check){.peak_db = NAN, .range_db = NAN};
    }
}

void tr_measurement_check_again(tr_measurement *measurement)
{
    if (is_waiting(measurement)) {
        tr_measurement_begin(measurement);
    }
}

void tr_measurement_stop(tr_measurement *measurement)
{
    tr_measurement *const m = measurement;
    const bool capturing = m->phase >= TR_PHASE_SWEEPING;

    if (m->phase >= TR_PHASE_WORKING) {
        return;
    }
    tr_player_recorder_stop(&m->recorder);
    if (!capturing || !has_ended(&m->capture)) {
        tr_error_set(&m->failure, TR_ERR_INTERRUPTED,
                     "stopped before the measurement was complete");
    }
    if (capturing && tr_segment_done(&m->capture) > 0) {
        post_process(m);
    } else {
        end_in_failure(m);
    }
}
