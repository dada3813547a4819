#include "app/session/stop_signals.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "cli/instance.h"
#include "cli/plain_measure.h"
#include "cli/subcommands.h"
#include "files/audio/writer.h"
#include "measure/calibration_file.h"
#include "measure/position.h"
#include "report/table.h"
#include "tui/terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const tr_range PATIENCE_RANGE = {TR_UNIT_S, 1.0, 600.0};

static const tr_flag flags[] = {
    {"method", "sweep|impulse", "play a sweep (the default), or wait for a balloon or a clap"},
    {"loopback", NULL, "a cable joins the last output to the last input, as the reference"},
    {"calibration", "FILE", "the microphone's calibration: rows of frequency and dB"},
    {"timeout", "S", "how long to wait for the clap (default 60)"},
    {"demo", NULL, "measure the simulated room, with no device and no sound; OUT is then optional"},
    {"headless", NULL, "show no screen even on a terminal: just measure, print and exit"},
    {"force", NULL, "replace OUT if it exists"},
    {NULL, NULL, NULL},
};

static const tr_flag_group own_flags = {"Measuring", flags};

static tr_status read_settings(const tr_call *call, tr_measure_settings *settings, tr_error *error)
{
    size_t method = TR_METHOD_SWEEP;

    *settings = tr_measure_defaults();
    TR_TRY(tr_call_choice(call, "method", tr_method_names, &method, error));
    TR_TRY(tr_call_number(call, "timeout", PATIENCE_RANGE, &settings->patience_s, error));
    TR_TRY(tr_sweep_flags_read(call, settings, error));
    settings->method = (tr_method)method;
    settings->loopback = tr_call_has(call, "loopback");
    settings->calibration_path = tr_call_text(call, "calibration");
    settings->demo = tr_call_has(call, "demo");
    settings->path = call->operand_count > 0 ? call->operands[0] : NULL;
    settings->force = tr_call_has(call, "force");

    if (!settings->path && !settings->demo) {
        return tr_fail(error, TR_ERR_VALUE,
                       "OUT is missing; name the result, as in 'tailroom measure hall.wav'");
    }
    if (settings->path && strcmp(settings->path, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE,
                       "OUT cannot be '-', as the raw recording is kept beside it; name a file");
    }
    if (settings->loopback && (settings->demo || settings->method == TR_METHOD_IMPULSE)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--loopback needs a sweep on a real device; leave out %s",
                       settings->demo ? "--demo" : "--method impulse");
    }

    const tr_write_options target = {.force = settings->force};

    return settings->path ? tr_audio_writer_check(settings->path, &target, error) : TR_OK;
}

static tr_status read_device(const tr_call *call, tr_measure_settings *settings,
                             tr_host_config *device, tr_error *error)
{
    *device = (tr_host_config){
        .no_input = settings->demo, .needs_device = !settings->demo, .ample_buffers = true};
    if (settings->loopback) {
        snprintf(device->inputs, sizeof device->inputs, "1,2");
    }
    TR_TRY(tr_device_flags_read(call, device, error));

    /* The default outputs are a pair, of which only the first sweeps. Listed ones all do. */
    size_t listed = 1;

    for (const char *at = device->outputs; *at; ++at) {
        listed += *at == ',';
    }
    if (strchr(device->outputs, ',')) {
        settings->loudspeakers = listed - settings->loopback;
    }
    return TR_OK;
}

static tr_status measure_plainly(const tr_measure_settings *settings, tr_host_config device,
                                 tr_error *error)
{
    tr_host *host = NULL;

    device.no_output = settings->method == TR_METHOD_IMPULSE && !settings->demo;
    if (settings->demo && device.backend == TR_BACKEND_AUTO) {
        device.backend = TR_BACKEND_CLOCK;
    }
    TR_TRY(tr_host_open(&device, &tr_console_notices, &host, error));
    return tr_measure_plainly(host, settings, error);
}

static tr_status print_saved(const char *path, tr_error *error)
{
    tr_position saved;

    if (!*path) {
        return tr_fail(error, TR_ERR_INTERRUPTED, "left before a response was saved");
    }
    TR_TRY(
        tr_position_read(path, &(tr_report_options){0}, false, &tr_console_notices, &saved, error));
    tr_table_print(stdout, saved.report);
    tr_position_clear(&saved);
    return TR_OK;
}

/* The session is muted, so that the microphone is not heard until the user asks to play. */
static tr_status measure_on_screen(const tr_measure_settings *settings,
                                   const tr_host_config *device, tr_error *error)
{
    const tr_rig rig = {.values[TR_RIG_MUTE] = 1.0};
    tr_calibration *calibration = NULL;
    char saved[PATH_MAX] = "";
    tr_session_setup setup = {.device = *device,
                              .rig = &rig,
                              .demo = settings->demo,
                              .measuring = settings,
                              .measured = saved};

    /* A bad file is better refused here, where it can be mended at once. */
    if (settings->calibration_path) {
        TR_TRY(tr_calibration_read(settings->calibration_path, &calibration, error));
        free(calibration);
    }
    TR_TRY(tr_instance_run(&setup, false, error));
    return print_saved(saved, error);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_measure_settings settings;
    tr_host_config device;

    TR_TRY(read_settings(call, &settings, error));
    TR_TRY(read_device(call, &settings, &device, error));
    tr_stop_signals_catch();
    if (tr_call_has(call, "headless") || tr_terminal_check(NULL) != TR_OK) {
        return measure_plainly(&settings, device, error);
    }
    return measure_on_screen(&settings, &device, error);
}

const tr_subcommand tr_measure_subcommand = {
    .name = "measure",
    .operands = "OUT",
    .min_operands = 0,
    .max_operands = 1,
    .summary = "measure a room with a sweep or a clap",
    .description =
        "Listens to the room's noise, checks the level, plays a sweep, and saves the response as "
        "OUT. The raw recording is kept beside it. On a terminal a screen guides you, and lets you "
        "play through the result. Any key stops the sound.\n\n"
        "The sweep comes from the first output alone. Outputs that you list are swept in turn, so "
        "two of them and two inputs give a true-stereo response.",
    .example = "tailroom measure demo.wav --demo\n"
               "tailroom measure hall.wav --seconds 20 --repeats 3\n"
               "tailroom measure stereo-hall.wav --output 1,2 --input 1,2\n"
               "tailroom measure stairwell.wav --method impulse",
    .groups = {&own_flags, &tr_sweep_flags, &tr_device_flags},
    .run = run};
