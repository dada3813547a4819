/* A measurement as a front end sees it. */
#include "base/maths.h"
#include "measure/measurement.h"
#include "measure/state.h"

#include <stdio.h>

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

    tr_measurement_advance(measurement);
    *snapshot = (tr_measure_snapshot){.phase = measurement->phase,
                                      .inputs = measurement->inputs,
                                      .level_db = measurement->settings.sweep.level_db,
                                      .noise_db = measurement->noise_db,
                                      .verdict = measurement->check.verdict,
                                      .check_peak_db = measurement->check.peak_db,
                                      .expected_range_db = measurement->check.range_db,
                                      .remark_count = measurement->remarks.count,
                                      .remarks = measurement->remarks.list};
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
