#include "measure/measurement.h"

#include "acoustics/signal/levels.h"
#include "acoustics/sweep/channels.h"
#include "base/maths.h"
#include "measure/calibration_file.h"
#include "measure/measurement_state.h"

#include <stdio.h>
#include <stdlib.h>

static const unsigned MOST_LOWERINGS = 3;
static const double DEMO_CLAP_AFTER_S = 1.0;
static const double LISTENING_S = 0.75;
static const double LOWERING_DB = 8.0;
static const double LATENCY_ALLOWANCE_S = 0.5;
static const char KEEP_QUIET[] = "keep still and quiet";

static const struct {
    const char *activity;
    const char *advice;
} WORDS[] = {
    [TR_PHASE_IDLE] = {"waiting to start",
                       "place the loudspeaker and the microphone, and start with the volume low"},
    [TR_PHASE_LISTENING] = {"listening to the noise", KEEP_QUIET},
    [TR_PHASE_CHECKING] = {"checking the level", KEEP_QUIET},
    [TR_PHASE_READY] = {"ready to sweep", "the level has changed since it was checked"},
    [TR_PHASE_SWEEPING] = {"sweeping", "keep still and quiet until the last chirp"},
    [TR_PHASE_ARMED] = {"waiting for the clap",
                        "burst a balloon or clap, once, and then keep still"},
    [TR_PHASE_CAPTURING] = {"recording the decay", KEEP_QUIET},
    [TR_PHASE_WORKING] = {"working", ""},
    [TR_PHASE_DONE] = {"done", ""},
    [TR_PHASE_FAILED] = {"failed", ""},
    [TR_PHASE_STOPPED] = {"stopped", ""},
};

static void remark(tr_measurement *m, bool warning, const char *text)
{
    const size_t count = atomic_load(&m->remark_count);

    if (count < TR_MOST_REMARKS) {
        snprintf(m->remarks[count].text, TR_MESSAGE_SIZE, "%s", text);
        m->remarks[count].warning = warning;
        atomic_store(&m->remark_count, count + 1);
    }
}

static void add_warning(void *measurement, const char *text)
{
    remark(measurement, true, text);
}

static void add_fact(void *measurement, const char *text)
{
    remark(measurement, false, text);
}

/* A step leaves its error in the measurement, and a failure ends that. */
static void conclude(tr_measurement *m, tr_status step)
{
    if (step != TR_OK) {
        atomic_store(&m->recorder.stopped, true);
        m->now.phase = step == TR_ERR_INTERRUPTED ? TR_PHASE_STOPPED : TR_PHASE_FAILED;
        m->now.failure = &m->failure;
    }
}

static bool has_ended(const tr_segment *segment)
{
    return atomic_load(&segment->done) == segment->recording->frames;
}

/* Records the segment from its start. Its length is settled the first time. */
static tr_status enter(tr_measurement *m, tr_measure_phase phase, tr_segment *segment,
                       size_t frames)
{
    if (!segment->recording) {
        TR_TRY(tr_segment_prepare(segment, m->device.rate_hz, m->now.inputs, frames, &m->failure));
    }
    atomic_store(&segment->dropouts, 0);
    atomic_store(&segment->done, 0);
    atomic_store(&m->recorder.segment, segment);
    m->now.phase = phase;
    return TR_OK;
}

static tr_status start_trial(tr_measurement *m)
{
    tr_audio *round = NULL;

    TR_TRY(tr_sweep_trial(&m->settings.sweep, m->settings.loudspeakers, m->device.rate_hz, &round,
                          &m->failure));
    tr_audio_free(m->trial.round);
    m->trial.round = round;
    m->trial.sounding = round->frames;
    return enter(m, TR_PHASE_CHECKING, &m->trial, round->frames);
}

static tr_status start_sweeps(tr_measurement *m)
{
    TR_TRY(tr_sweep_round(&m->settings.sweep, m->settings.loudspeakers, m->device.rate_hz,
                          &m->capture.round, &m->failure));
    m->capture.sounding = m->settings.repeats * m->capture.round->frames;
    return enter(m, TR_PHASE_SWEEPING, &m->capture,
                 m->capture.sounding + tr_frames(LATENCY_ALLOWANCE_S, m->device.rate_hz));
}

static tr_status arm(tr_measurement *m)
{
    m->watch = tr_clap_watch_new(m->noise.recording);
    TR_TRY(enter(m, TR_PHASE_ARMED, &m->capture,
                 tr_frames(m->settings.patience_s + TR_LONGEST_CLAP_S, m->device.rate_hz)));
    atomic_store(&m->recorder.room.until_clap, tr_frames(DEMO_CLAP_AFTER_S, m->device.rate_hz));
    return TR_OK;
}

/* Unguided, a level that clips is lowered. It is never raised. */
static tr_status act_on_trial(tr_measurement *m)
{
    const double lower_db = m->settings.sweep.level_db - LOWERING_DB;

    TR_TRY(tr_check_level(m, &m->failure));
    if (m->settings.guided) {
        m->now.phase = TR_PHASE_READY;
        return TR_OK;
    }
    if (m->now.verdict == TR_LEVEL_SILENT) {
        return tr_fail(&m->failure, TR_ERR_SIGNAL, "%s", m->level_advice);
    }
    if (m->now.verdict == TR_LEVEL_CLIPPING && m->lowerings < MOST_LOWERINGS &&
        lower_db >= tr_sweep_level_range.min) {
        ++m->lowerings;
        m->settings.sweep.level_db = lower_db;
        tr_notify(&m->warnings, "%s; trying again at %.0f dBFS", m->level_advice, lower_db);
        return start_trial(m);
    }
    tr_notify(m->now.verdict == TR_LEVEL_GOOD ? &m->facts : &m->warnings, "%s", m->level_advice);
    return start_sweeps(m);
}

static void work(void *measurement)
{
    tr_measurement *const m = measurement;

    m->failure.status = tr_post_process(m, &m->failure);
}

/* Saves the recording, and works out the response unless a failure is set. */
static void post_process(tr_measurement *m)
{
    const size_t dropouts = atomic_load(&m->capture.dropouts);

    atomic_store(&m->recorder.stopped, true);
    if (dropouts > 0 && m->failure.status == TR_OK) {
        tr_notify(
            &m->warnings,
            "the device reported %zu dropout%s during the recording, which may have spoiled it; "
            "close other programs or use a longer period (--block), and measure again",
            dropouts, dropouts == 1 ? "" : "s");
    }
    tr_view_channels(m->capture.recording, 0, m->now.inputs, &m->recording);
    m->recording.frames = atomic_load(&m->capture.done);
    tr_worker_start(&m->worker, work, m);
    m->now.phase = TR_PHASE_WORKING;
}

static void watch_for_clap(tr_measurement *m)
{
    const size_t done = atomic_load(&m->capture.done);

    tr_clap_watch_on(&m->watch, m->capture.recording, done);
    if (m->watch.heard) {
        m->now.phase = TR_PHASE_CAPTURING;
        if (m->watch.over || done == m->capture.recording->frames) {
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

static void collect_results(tr_measurement *m)
{
    if (m->recording_saved) {
        m->now.recording_path = m->names.recording;
        m->now.sweep_path = m->capture.round ? m->names.sweep : NULL;
    }
    if (m->failure.status == TR_OK) {
        m->now.phase = TR_PHASE_DONE;
        m->now.response = m->response;
        m->now.analysis = m->analysis;
        m->now.path = m->names.response;
    }
    conclude(m, m->failure.status);
}

/* Enters the next phase if this one is over. */
static void advance(tr_measurement *m)
{
    if (m->now.phase == TR_PHASE_LISTENING && has_ended(&m->noise)) {
        tr_measure_noise(m);
        conclude(m, m->settings.method == TR_METHOD_SWEEP ? start_trial(m) : arm(m));
    } else if (m->now.phase == TR_PHASE_CHECKING && has_ended(&m->trial)) {
        conclude(m, act_on_trial(m));
    } else if (m->now.phase == TR_PHASE_SWEEPING && has_ended(&m->capture)) {
        post_process(m);
    } else if (m->now.phase == TR_PHASE_ARMED || m->now.phase == TR_PHASE_CAPTURING) {
        watch_for_clap(m);
    } else if (tr_worker_collect(&m->worker, false)) {
        collect_results(m);
    }
}

void tr_measurement_check_again(tr_measurement *m)
{
    if (m->now.phase == TR_PHASE_IDLE || m->now.phase == TR_PHASE_READY) {
        conclude(
            m, enter(m, TR_PHASE_LISTENING, &m->noise, tr_frames(LISTENING_S, m->device.rate_hz)));
    }
}

void tr_measurement_continue(tr_measurement *m)
{
    if (m->now.phase == TR_PHASE_READY) {
        conclude(m, start_sweeps(m));
    } else {
        tr_measurement_check_again(m);
    }
}

void tr_measurement_set_level(tr_measurement *m, double level_db)
{
    if (m->now.phase == TR_PHASE_IDLE || m->now.phase == TR_PHASE_READY) {
        m->settings.sweep.level_db =
            tr_clamp(level_db, tr_sweep_level_range.min, tr_sweep_level_range.max);
        m->now.verdict = TR_LEVEL_UNCHECKED;
        m->now.check_peak_db = m->now.expected_range_db = NAN;
    }
}

void tr_measurement_stop(tr_measurement *m)
{
    const bool capturing = m->now.phase >= TR_PHASE_SWEEPING;

    if (m->now.phase >= TR_PHASE_WORKING) {
        return;
    }
    atomic_store(&m->recorder.stopped, true);
    if (!capturing || !has_ended(&m->capture)) {
        tr_error_set(&m->failure, TR_ERR_INTERRUPTED,
                     "stopped before the measurement was complete");
    }
    if (capturing && atomic_load(&m->capture.done) > 0) {
        post_process(m);
    } else {
        conclude(m, m->failure.status);
    }
}

static void find_words(tr_measurement *m, tr_measure_snapshot *now)
{
    now->activity = WORDS[now->phase].activity;
    now->advice = WORDS[now->phase].advice;
    if (now->phase == TR_PHASE_IDLE && m->settings.demo) {
        now->advice = "this measures a simulated room, and makes no sound";
    } else if (now->phase == TR_PHASE_IDLE && m->settings.method == TR_METHOD_IMPULSE) {
        now->advice = "try a clap, and set the input gain so that it stays below full scale";
    } else if (now->phase == TR_PHASE_READY && now->verdict != TR_LEVEL_UNCHECKED) {
        now->advice = m->level_advice;
    } else if (now->phase == TR_PHASE_SWEEPING && m->settings.repeats > 1) {
        const size_t round = atomic_load(&m->capture.done) / m->capture.round->frames + 1;

        snprintf(m->activity, sizeof m->activity, "sweep %zu of %zu",
                 tr_min_size(round, m->settings.repeats), m->settings.repeats);
        now->activity = m->activity;
    }
}

void tr_measurement_poll(tr_measurement *m, tr_measure_snapshot *now)
{
    advance(m);
    *now = m->now;
    now->level_db = m->settings.sweep.level_db;
    now->remark_count = atomic_load(&m->remark_count);
    for (size_t c = 0; c < now->inputs; ++c) {
        now->peak[c] = atomic_exchange(&m->recorder.peak[c], 0.0F);
    }
    find_words(m, now);
    if (now->phase == TR_PHASE_LISTENING || now->phase == TR_PHASE_CHECKING ||
        now->phase == TR_PHASE_SWEEPING) {
        const tr_segment *const segment = atomic_load(&m->recorder.segment);

        now->progress = (double)atomic_load(&segment->done) / (double)segment->recording->frames;
        now->remaining_s = (1.0 - now->progress) * tr_audio_seconds(segment->recording);
    }
}

static tr_status check_device(const tr_measure_settings *settings, const tr_host_state *device,
                              tr_error *error)
{
    const size_t outputs = settings->loudspeakers + settings->loopback;

    if (device->in_count == 0) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "there is no input to measure with; choose a device that has one");
    }
    if (settings->method == TR_METHOD_IMPULSE) {
        return TR_OK;
    }
    if (settings->loopback && (device->in_count < 2 || settings->loudspeakers == 0)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--loopback needs two inputs and two outputs, with the loopback cable "
                       "between the last of each, as in --input 1,2 --output 1,2");
    }
    if (device->out_count < outputs) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "this measurement needs %zu outputs, and the device gives %zu; choose "
                       "others with --output",
                       outputs, device->out_count);
    }
    return TR_OK;
}

static const char *copy_path(const char *path, char copy[PATH_MAX])
{
    snprintf(copy, PATH_MAX, "%s", path ? path : "");
    return path ? copy : NULL;
}

static tr_status set_up(tr_measurement *m, tr_error *error)
{
    tr_measure_settings *const settings = &m->settings;

    if (settings->demo || settings->method == TR_METHOD_IMPULSE) {
        settings->loudspeakers = 1;
        settings->loopback = false;
    }
    m->recorder.loopback = settings->loopback;
    if (settings->method == TR_METHOD_SWEEP) {
        TR_TRY(tr_sweep_check(&settings->sweep, m->device.rate_hz, error));
    }
    if (settings->calibration_path) {
        TR_TRY(tr_calibration_read(settings->calibration_path, &m->calibration, error));
    }
    TR_TRY(settings->demo ? tr_demo_room_prepare(&m->recorder.room, m->device.rate_hz, error)
                          : check_device(settings, &m->device, error));
    TR_TRY(tr_archive_choose(settings->path, settings->force, &m->names, error));
    settings->path = copy_path(settings->path, m->paths[0]);
    settings->calibration_path = copy_path(settings->calibration_path, m->paths[1]);
    return TR_OK;
}

tr_status tr_measurement_new(const tr_measure_settings *settings, const tr_host_state *device,
                             tr_measurement **measurement, tr_error *error)
{
    tr_measurement *const m = calloc(1, sizeof(tr_measurement));

    *measurement = NULL;
    if (!m) {
        return tr_fail_memory(error);
    }
    m->settings = *settings;
    m->device = *device;
    m->warnings = (tr_notices){add_warning, m};
    m->facts = (tr_notices){add_fact, m};
    m->now.inputs = settings->demo ? TR_SIDES : device->in_count;
    m->now.remarks = m->remarks;
    m->now.remaining_s = m->now.noise_db = m->now.check_peak_db = m->now.expected_range_db = NAN;

    const tr_status status = set_up(m, error);

    if (status != TR_OK) {
        tr_measurement_free(m);
        return status;
    }
    if (!settings->guided) {
        tr_measurement_continue(m);
    }
    *measurement = m;
    return TR_OK;
}

void tr_measurement_free(tr_measurement *m)
{
    if (!m) {
        return;
    }
    tr_measurement_stop(m);
    tr_worker_collect(&m->worker, true);
    tr_audio_free(m->response);
    tr_analysis_free(m->analysis);
    tr_audio_free(m->noise.recording);
    tr_audio_free(m->trial.recording);
    tr_audio_free(m->trial.round);
    tr_audio_free(m->capture.recording);
    tr_audio_free(m->capture.round);
    tr_convolver_free(m->recorder.room.convolver);
    free(m->calibration);
    free(m);
}

TR_REALTIME void tr_measurement_process(void *context, const tr_host_cycle *cycle)
{
    tr_player_recorder_run(&((tr_measurement *)context)->recorder, cycle);
}
