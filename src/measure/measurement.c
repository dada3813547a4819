#include "measure/measurement.h"

#include "acoustics/signal/levels.h"
#include "acoustics/sweep/channels.h"
#include "acoustics/sweep/clap.h"
#include "base/maths.h"
#include "base/worker.h"
#include "measure/calibration_file.h"
#include "measure/demo_room.h"
#include "measure/level_check.h"
#include "measure/post_processing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ACTIVITY_SIZE = 64,
    MOST_LOWERINGS = 3,
    MOST_REMARKS = 48, /* more than every sweep and every input can cause */
};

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

struct tr_measurement {
    /* The audio thread reaches only these, and the segments through the player-recorder. */
    tr_player_recorder recorder;
    tr_demo_room *demo;

    tr_measure_settings settings;
    char *path; /* the settings point to these copies */
    char *calibration_path;
    tr_calibration *calibration;
    tr_host_state device;
    size_t inputs;

    tr_measure_phase phase;
    tr_segment noise;
    tr_segment trial;
    tr_segment capture;
    tr_audio *trial_round;
    tr_audio *round;
    double noise_db;
    tr_level_check check;
    unsigned lowerings; /* of the level, after checks that clipped */
    tr_clap_watch watch;
    char activity[ACTIVITY_SIZE];

    /* The worker's while it runs, but for the remarks that are counted. */
    tr_worker worker;
    tr_post_processing post;
    tr_error failure;
    atomic_size_t remark_count;
    tr_measure_remark remarks[MOST_REMARKS];
    char remark_texts[MOST_REMARKS][TR_MESSAGE_SIZE];
};

static void remark(tr_measurement *m, bool warning, const char *text)
{
    const size_t count = atomic_load(&m->remark_count);

    if (count < MOST_REMARKS) {
        snprintf(m->remark_texts[count], TR_MESSAGE_SIZE, "%s", text);
        m->remarks[count] = (tr_measure_remark){warning, m->remark_texts[count]};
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
        tr_notify(&m->post.warnings, "%s; trying again at %.0f dBFS", m->check.advice, lower_db);
        return start_trial(m);
    }
    tr_notify(m->check.verdict == TR_LEVEL_GOOD ? &m->post.facts : &m->post.warnings, "%s",
              m->check.advice);
    return start_sweeps(m);
}

static void work(void *measurement)
{
    tr_measurement *const m = measurement;

    m->failure.status = tr_post_process(&m->post, &m->failure);
}

/* Saves the recording, and works out the response unless a failure is set. */
static void post_process(tr_measurement *m)
{
    const size_t dropouts = atomic_load(&m->capture.dropouts);

    tr_player_recorder_stop(&m->recorder);
    if (dropouts > 0 && m->failure.status == TR_OK) {
        tr_notify(
            &m->post.warnings,
            "the device reported %zu dropout%s during the recording, which may have spoiled it; "
            "close other programs or use a longer period (--block), and measure again",
            dropouts, dropouts == 1 ? "" : "s");
    }
    m->post.calibration = m->calibration;
    m->post.round = m->round;
    tr_view_channels(m->capture.recording, 0, m->inputs, &m->post.recording);
    m->post.recording.frames = tr_segment_done(&m->capture);
    tr_worker_start(&m->worker, work, m);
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

/* Enters the next phase if this one is over. */
static void advance(tr_measurement *m)
{
    if (m->phase == TR_PHASE_LISTENING && has_ended(&m->noise)) {
        m->noise_db = tr_noise_level_db(m->noise.recording, m->inputs - m->settings.loopback);
        attempt(m, m->settings.method == TR_METHOD_SWEEP ? start_trial : arm);
    } else if (m->phase == TR_PHASE_CHECKING && has_ended(&m->trial)) {
        attempt(m, act_on_trial);
    } else if (m->phase == TR_PHASE_SWEEPING && has_ended(&m->capture)) {
        post_process(m);
    } else if (m->phase == TR_PHASE_ARMED || m->phase == TR_PHASE_CAPTURING) {
        watch_for_clap(m);
    } else if (tr_worker_collect(&m->worker, false)) {
        m->phase = TR_PHASE_DONE;
        if (m->failure.status != TR_OK) {
            end_in_failure(m);
        }
    }
}

static bool is_waiting(const tr_measurement *m)
{
    return m->phase == TR_PHASE_IDLE || m->phase == TR_PHASE_READY;
}

void tr_measurement_continue(tr_measurement *measurement)
{
    if (measurement->phase == TR_PHASE_IDLE) {
        enter(measurement, TR_PHASE_LISTENING, &measurement->noise);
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
        enter(measurement, TR_PHASE_LISTENING, &measurement->noise);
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

static void find_words(tr_measurement *m, tr_measure_snapshot *snapshot)
{
    snapshot->activity = WORDS[m->phase].activity;
    snapshot->advice = WORDS[m->phase].advice;
    if (m->phase == TR_PHASE_IDLE && m->settings.demo) {
        snapshot->advice = "this measures a simulated room, and makes no sound";
    } else if (m->phase == TR_PHASE_IDLE && m->settings.method == TR_METHOD_IMPULSE) {
        snapshot->advice = "try a clap, and set the input gain so that it stays below full scale";
    } else if (m->phase == TR_PHASE_READY && m->check.verdict != TR_LEVEL_UNCHECKED) {
        snapshot->advice = m->check.advice;
    } else if (m->phase == TR_PHASE_SWEEPING && m->settings.repeats > 1) {
        snprintf(
            m->activity, sizeof m->activity, "sweep %zu of %zu",
            tr_min_size(tr_segment_done(&m->capture) / m->round->frames + 1, m->settings.repeats),
            m->settings.repeats);
        snapshot->activity = m->activity;
    }
}

static void find_progress(const tr_measurement *m, tr_measure_snapshot *snapshot)
{
    const tr_segment *const segment = atomic_load(&m->recorder.segment);

    snapshot->remaining_s = NAN;
    if (m->phase == TR_PHASE_LISTENING || m->phase == TR_PHASE_CHECKING ||
        m->phase == TR_PHASE_SWEEPING) {
        const size_t done = tr_segment_done(segment);

        snapshot->progress = (double)done / (double)segment->frames;
        snapshot->remaining_s = (double)(segment->frames - done) / m->device.rate_hz;
    }
}

void tr_measurement_poll(tr_measurement *measurement, tr_measure_snapshot *snapshot)
{
    const tr_post_processing *const post = &measurement->post;

    advance(measurement);
    *snapshot = (tr_measure_snapshot){.phase = measurement->phase,
                                      .inputs = measurement->inputs,
                                      .level_db = measurement->settings.sweep.level_db,
                                      .noise_db = measurement->noise_db,
                                      .verdict = measurement->check.verdict,
                                      .check_peak_db = measurement->check.peak_db,
                                      .expected_range_db = measurement->check.range_db,
                                      .remark_count = atomic_load(&measurement->remark_count),
                                      .remarks = measurement->remarks};
    for (size_t c = 0; c < measurement->inputs; ++c) {
        snapshot->peak[c] = tr_player_recorder_read_peak(&measurement->recorder, c);
    }
    find_words(measurement, snapshot);
    find_progress(measurement, snapshot);

    if (tr_phase_is_final(measurement->phase) && post->recording_saved) {
        snapshot->recording_path = post->names.recording;
        snapshot->sweep_path = post->round ? post->names.sweep : NULL;
    }
    if (measurement->phase == TR_PHASE_DONE) {
        snapshot->response = post->response;
        snapshot->analysis = post->analysis;
        snapshot->path = post->names.response;
    } else if (tr_phase_is_final(measurement->phase)) {
        snapshot->failure = &measurement->failure;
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

static tr_status copy_text(const char **text, char **copy, tr_error *error)
{
    if (*text) {
        *copy = strdup(*text);
        *text = *copy;
        return *copy ? TR_OK : tr_fail_memory(error);
    }
    return TR_OK;
}

static tr_status set_up(tr_measurement *made, tr_error *error)
{
    tr_measure_settings *const settings = &made->settings;
    const double rate_hz = made->device.rate_hz;

    if (settings->demo || settings->method == TR_METHOD_IMPULSE) {
        settings->loudspeakers = 1;
        settings->loopback = false;
    }
    made->inputs = settings->demo ? TR_SIDES : made->device.in_count;
    TR_TRY(copy_text(&settings->path, &made->path, error));
    TR_TRY(copy_text(&settings->calibration_path, &made->calibration_path, error));
    if (settings->method == TR_METHOD_SWEEP) {
        TR_TRY(tr_sweep_check(&settings->sweep, rate_hz, error));
    }
    if (settings->calibration_path) {
        TR_TRY(tr_calibration_read(settings->calibration_path, &made->calibration, error));
    }
    TR_TRY(settings->demo ? tr_demo_room_new(rate_hz, &made->demo, error)
                          : check_device(settings, &made->device, error));
    TR_TRY(tr_archive_choose(settings->path, settings->force, &made->post.names, error));
    return tr_segment_prepare(&made->noise, rate_hz, made->inputs, tr_frames(LISTENING_S, rate_hz),
                              error);
}

tr_status tr_measurement_new(const tr_measure_settings *settings, const tr_host_state *device,
                             tr_measurement **measurement, tr_error *error)
{
    tr_measurement *const made = calloc(1, sizeof(tr_measurement));

    *measurement = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    made->settings = *settings;
    made->device = *device;
    made->post = (tr_post_processing){&made->settings, &made->device,
                                      .warnings = {add_warning, made}, .facts = {add_fact, made}};
    made->noise_db = NAN;
    made->check = (tr_level_check){.peak_db = NAN, .range_db = NAN};

    const tr_status status = set_up(made, error);

    if (status != TR_OK) {
        tr_measurement_free(made);
        return status;
    }
    if (!settings->guided) {
        enter(made, TR_PHASE_LISTENING, &made->noise);
    }
    *measurement = made;
    return TR_OK;
}

void tr_measurement_free(tr_measurement *measurement)
{
    if (!measurement) {
        return;
    }
    tr_measurement_stop(measurement);
    tr_worker_collect(&measurement->worker, true);
    tr_audio_free(measurement->post.response);
    tr_analysis_free(measurement->post.analysis);
    tr_audio_free(measurement->noise.recording);
    tr_audio_free(measurement->trial.recording);
    tr_audio_free(measurement->capture.recording);
    tr_audio_free(measurement->trial_round);
    tr_audio_free(measurement->round);
    tr_demo_room_free(measurement->demo);
    free(measurement->calibration);
    free(measurement->calibration_path);
    free(measurement->path);
    free(measurement);
}

TR_REALTIME void tr_measurement_process(void *context, const tr_host_cycle *cycle)
{
    tr_measurement *const measurement = context;

    if (measurement->demo) {
        tr_demo_room_run(measurement->demo, &measurement->recorder, cycle->frames);
    } else {
        tr_player_recorder_run(&measurement->recorder, cycle);
    }
}
