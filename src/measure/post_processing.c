#include "measure/post_processing.h"

#include "acoustics/sweep/clap.h"

#include <time.h>

enum {
    DATE_SIZE = 32
};

static void describe_settings(const tr_post_processing *work, tr_metadata *metadata)
{
    const tr_measure_settings *const settings = work->settings;
    const time_t now = time(NULL);
    struct tm universal;
    char date[DATE_SIZE];

    strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &universal));
    tr_metadata_add_program(metadata);
    tr_metadata_add(metadata, "date", "%s", date);
    tr_metadata_add(metadata, "method", "%s", tr_method_names[settings->method]);
    if (work->round) {
        tr_metadata_add_sweep(metadata, &settings->sweep, work->device->rate_hz);
        tr_metadata_add(metadata, "repeats", "%zu", settings->repeats);
        tr_metadata_add(metadata, "loopback", "%s", settings->loopback ? "yes" : "no");
    }
    tr_metadata_add_file(metadata, "calibration", settings->calibration_path);
    if (settings->demo) {
        tr_metadata_add(metadata, "room", "simulated");
        return;
    }
    tr_metadata_add(metadata, "backend", "%s", tr_backend_names[work->device->backend]);
    tr_metadata_add(metadata, "input", "%s", work->device->input_device);
    if (work->round) {
        tr_metadata_add(metadata, "output", "%s", work->device->output_device);
    }
}

static tr_status save_recording(tr_post_processing *work, const tr_metadata *metadata,
                                tr_error *error)
{
    TR_TRY(tr_archive_choose(work->settings->path, work->settings->force, &work->names, error));
    TR_TRY(tr_archive_write(work->names.recording, &work->recording, metadata, false, NULL, error));
    work->recording_saved = true;
    return work->round
               ? tr_archive_write(work->names.sweep, work->round, metadata, false, NULL, error)
               : TR_OK;
}

static tr_status find_response(tr_post_processing *work, tr_metadata *metadata, tr_caveats *caveats,
                               tr_distortion_curve *distortion, tr_error *error)
{
    const tr_deconvolve_options options = {.loopback = work->settings->loopback,
                                           .calibration = work->calibration,
                                           .own_device = true,
                                           .warnings = &work->warnings};
    tr_sweep_findings findings;

    if (!work->round) {
        return tr_clap_response(&work->recording, work->calibration, &work->warnings,
                                &work->response, caveats, error);
    }
    TR_TRY(
        tr_deconvolve(work->round, &work->recording, &options, &work->response, &findings, error));
    if (findings.takes < work->settings->repeats) {
        tr_notify(
            &work->warnings,
            "only %zu of the %zu sweeps were heard; check the cables, and keep the room quiet",
            findings.takes, work->settings->repeats);
    }
    *caveats = findings.caveats;
    *distortion = findings.distortion.curve;
    tr_tell_findings(&findings, &work->facts);
    tr_metadata_add_findings(metadata, &findings);
    return TR_OK;
}

tr_status tr_post_process(tr_post_processing *work, tr_error *error)
{
    tr_metadata metadata = {0};
    tr_caveats caveats;
    tr_distortion_curve distortion = {0};
    tr_error unsaved;

    /* The response is far smaller than the recording, and may still fit on a full disk. */
    describe_settings(work, &metadata);
    if (save_recording(work, &metadata, &unsaved) != TR_OK) {
        tr_notify(&work->warnings, "the raw recording is not kept in full: %s", unsaved.message);
    }
    if (error->status != TR_OK) {
        return error->status;
    }

    TR_TRY(find_response(work, &metadata, &caveats, &distortion, error));
    tr_metadata_add_caveats(&metadata, &caveats);
    TR_TRY(
        tr_analyze_with_caveats(work->response, &caveats, TR_BANDS_OCTAVE, &work->analysis, error));
    tr_metadata_add_file(&metadata, "recording",
                         work->recording_saved ? work->names.recording : NULL);
    tr_metadata_add_distortion(&metadata, &distortion);
    return tr_archive_write(work->names.response, work->response, &metadata, work->settings->force,
                            &work->warnings, error);
}
