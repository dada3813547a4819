#include "measure/measurement_state.h"

#include <time.h>

static void describe_settings(const tr_measurement *m, tr_metadata *metadata)
{
    const tr_measure_settings *const settings = &m->settings;
    const time_t now = time(NULL);
    struct tm universal;
    char date[sizeof "2000-01-01T00:00:00Z"];

    strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &universal));
    tr_metadata_add_program(metadata);
    tr_metadata_add(metadata, "date", "%s", date);
    tr_metadata_add(metadata, "method", "%s", tr_method_names[settings->method]);
    if (m->capture.round) {
        tr_metadata_add_sweep(metadata, &settings->sweep, m->device.rate_hz);
        tr_metadata_add(metadata, "repeats", "%zu", settings->repeats);
        tr_metadata_add(metadata, "loopback", "%s", settings->loopback ? "yes" : "no");
    }
    tr_metadata_add_file(metadata, "calibration", settings->calibration_path);
    if (settings->demo) {
        tr_metadata_add(metadata, "room", "simulated");
        return;
    }
    tr_metadata_add(metadata, "backend", "%s", tr_backend_names[m->device.backend]);
    tr_metadata_add(metadata, "input", "%s", m->device.input_device);
    if (m->capture.round) {
        tr_metadata_add(metadata, "output", "%s", m->device.output_device);
    }
}

static tr_status save_recording(tr_measurement *m, const tr_metadata *metadata, tr_error *error)
{
    TR_TRY(tr_archive_choose(m->settings.path, m->settings.force, &m->names, error));
    TR_TRY(tr_archive_write(m->names.recording, &m->recording, metadata, false, NULL, error));
    m->recording_saved = true;
    return m->capture.round
               ? tr_archive_write(m->names.sweep, m->capture.round, metadata, false, NULL, error)
               : TR_OK;
}

static tr_status find_response(tr_measurement *m, tr_metadata *metadata,
                               tr_sweep_findings *findings, tr_error *error)
{
    const tr_deconvolve_options options = {.loopback = m->settings.loopback,
                                           .calibration = m->calibration,
                                           .own_device = true,
                                           .warnings = &m->warnings};

    if (!m->capture.round) {
        return tr_clap_response(&m->recording, m->calibration, &m->warnings, &m->response,
                                &findings->caveats, error);
    }
    TR_TRY(tr_deconvolve(m->capture.round, &m->recording, &options, &m->response, findings, error));
    if (findings->takes < m->settings.repeats) {
        tr_notify(
            &m->warnings,
            "only %zu of the %zu sweeps were heard; check the cables, and keep the room quiet",
            findings->takes, m->settings.repeats);
    }
    tr_tell_findings(findings, &m->facts);
    tr_metadata_add_findings(metadata, findings);
    return TR_OK;
}

tr_status tr_post_process(tr_measurement *m, tr_error *error)
{
    tr_metadata metadata = {0};
    tr_sweep_findings findings = {0};
    tr_error unsaved;

    /* The response is far smaller than the recording, and may still fit on a full disk. */
    describe_settings(m, &metadata);
    if (save_recording(m, &metadata, &unsaved) != TR_OK) {
        tr_notify(&m->warnings, "the raw recording is not kept in full: %s", unsaved.message);
    }
    if (error->status != TR_OK) {
        return error->status;
    }

    TR_TRY(find_response(m, &metadata, &findings, error));
    tr_metadata_add_caveats(&metadata, &findings.caveats);
    TR_TRY(tr_analyze_with_caveats(m->response, &findings.caveats, TR_BANDS_OCTAVE, &m->analysis,
                                   error));
    tr_metadata_add_file(&metadata, "recording", m->recording_saved ? m->names.recording : NULL);
    tr_metadata_add_distortion(&metadata, &findings.distortion.curve);
    return tr_archive_write(m->names.response, m->response, &metadata, m->settings.force,
                            &m->warnings, error);
}
