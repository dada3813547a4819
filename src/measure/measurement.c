#include "measure/measurement.h"

#include "base/maths.h"
#include "measure/calibration_file.h"
#include "measure/state.h"

#include <stdlib.h>
#include <string.h>

static const double LISTENING_S = 0.75;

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
    made->noise_db = NAN;
    made->check = (tr_level_check){.peak_db = NAN, .range_db = NAN};

    const tr_status status = set_up(made, error);

    if (status != TR_OK) {
        tr_measurement_free(made);
        return status;
    }
    if (!settings->guided) {
        tr_measurement_begin(made);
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
    tr_post_processing_clear(&measurement->post);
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
