#include "app/session/stop_signals.h"
#include "cli/subcommands.h"
#include "files/audio/writer.h"
#include "measure/calibration_file.h"
#include "measure/measurement.h"
#include "measure/position.h"
#include "report/table.h"
#include "tui/terminal.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

static const tr_range PATIENCE_RANGE = {TR_UNIT_S, 1.0, 600.0};
static const int POLL_MS = 20;

static const tr_flag_group MEASURING_FLAGS = {
    "Measuring",
    {
        {"method", "sweep|impulse", "play a sweep (the default), or wait for a balloon or a clap"},
        {"loopback", NULL, "a cable joins the last output to the last input, as the reference"},
        {"calibration", "FILE", "the microphone's calibration: rows of frequency and dB"},
        {"timeout", "S", "how long to wait for the clap (default 60)"},
        {"demo", NULL,
         "measure the simulated room, with no device and no sound; OUT is then optional"},
        {"headless", NULL, "show no screen even on a terminal: just measure, print and exit"},
        {"force", NULL, "replace OUT if it exists"},
    }};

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
    if (strchr(device->outputs, ',')) {
        settings->loudspeakers = settings->loopback ? 0 : 1;
    }
    for (const char *at = device->outputs; *at; ++at) {
        settings->loudspeakers += *at == ',';
    }
    return TR_OK;
}

/* A key then counts at once, without Enter. A job in the background leaves the terminal alone. */
static bool listen_for_keys(struct termios *before)
{
    if (tcgetpgrp(STDIN_FILENO) != getpgrp() || tcgetattr(STDIN_FILENO, before) != 0) {
        return false;
    }

    struct termios at_once = *before;

    at_once.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG);
    at_once.c_cc[VMIN] = 1;
    return tcsetattr(STDIN_FILENO, TCSAFLUSH, &at_once) == 0;
}

static void tell_news(const tr_measure_snapshot *now, const tr_measure_snapshot *before, bool keys)
{
    for (size_t i = before->remark_count; i < now->remark_count; ++i) {
        if (now->remarks[i].warning) {
            tr_console_say("%s", now->remarks[i].text);
        }
    }
    if (now->phase != before->phase && *now->advice && !tr_phase_is_final(now->phase)) {
        tr_console_say("%s: %s%s", now->activity, now->advice,
                       keys && before->phase == TR_PHASE_IDLE ? "; any key stops" : "");
    }
    if (isnan(now->remaining_s)) {
        tr_console_progress_end();
    } else {
        tr_console_progress(now->activity, now->progress);
    }
}

/* A stop signal or any key stops the sound. Returns why the device was lost, or NULL. */
static const char *see_through(tr_host *host, tr_measurement *measurement, tr_measure_snapshot *now)
{
    struct termios terminal;
    const bool keys = listen_for_keys(&terminal);
    struct pollfd input = {.fd = keys ? STDIN_FILENO : -1, .events = POLLIN};
    tr_host_state device = {0};

    while (!tr_phase_is_final(now->phase)) {
        const tr_measure_snapshot before = *now;
        const bool asked = poll(&input, 1, POLL_MS) > 0 || tr_stop_requested();

        tr_host_poll(host, &device);
        if (asked || device.lost) {
            tr_measurement_stop(measurement);
            input.fd = -1;
        }
        tr_measurement_poll(measurement, now);
        tell_news(now, &before, keys);
    }

    /* The fade-out gets to the loudspeaker before the device closes. */
    poll(NULL, 0, POLL_MS + (int)(1e3 * device.latency_s));
    if (keys) {
        tcsetattr(STDIN_FILENO, TCSAFLUSH, &terminal);
    }
    return device.lost;
}

static tr_status report(const tr_measure_snapshot *end, const char *lost, tr_error *error)
{
    if (end->recording_path) {
        tr_console_say("the raw recording is kept as %s%s%s", end->recording_path,
                       end->sweep_path ? ", and its sweep as " : "",
                       end->sweep_path ? end->sweep_path : "");
    }
    if (end->phase == TR_PHASE_STOPPED && lost) {
        return tr_fail(error, TR_ERR_DEVICE, "%s; bring the device back, and measure again", lost);
    }
    if (end->phase != TR_PHASE_DONE) {
        return tr_fail(error, end->failure->status, "%s", end->failure->message);
    }

    printf("background noise: %.0f dBFS\n", end->noise_db);
    for (size_t i = 0; i < end->remark_count; ++i) {
        if (!end->remarks[i].warning) {
            printf("%s\n", end->remarks[i].text);
        }
    }
    putchar('\n');
    return tr_table_print_audio(stdout, end->path, end->response, end->analysis, error);
}

/* Without the screen it runs by itself, and says what it is doing. */
static tr_status measure_plainly(const tr_measure_settings *settings, tr_host_config config,
                                 tr_error *error)
{
    tr_host *host = NULL;
    tr_measurement *measurement = NULL;
    tr_measure_snapshot end = {.phase = TR_PHASE_IDLE};
    tr_host_state device;

    config.no_output = settings->method == TR_METHOD_IMPULSE && !settings->demo;
    if (settings->demo && config.backend == TR_BACKEND_AUTO) {
        config.backend = TR_BACKEND_CLOCK;
    }
    TR_TRY(tr_host_open(&config, &tr_console_notices, &host, error));
    tr_host_poll(host, &device);

    tr_status status = tr_measurement_new(settings, &device, &measurement, error);

    if (status == TR_OK) {
        status = tr_host_start(host, tr_measurement_process, measurement, error);
    }

    const char *const lost = status == TR_OK ? see_through(host, measurement, &end) : NULL;

    tr_host_close(host);
    if (status == TR_OK) {
        status = report(&end, lost, error);
    }
    tr_measurement_free(measurement);
    return status;
}

/* The session is muted, so that the microphone is not heard until the user asks to play. */
static tr_status measure_on_screen(const tr_measure_settings *settings,
                                   const tr_host_config *device, tr_error *error)
{
    const tr_rig rig = {.values[TR_RIG_MUTE] = 1.0};
    tr_calibration *calibration = NULL;
    tr_position result;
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
    if (!*saved) {
        return tr_fail(error, TR_ERR_INTERRUPTED, "left before a response was saved");
    }
    TR_TRY(tr_position_read(saved, &(tr_report_options){0}, false, &tr_console_notices, &result,
                            error));
    tr_table_print(stdout, result.report);
    tr_position_clear(&result);
    return TR_OK;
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
    .operands = "[OUT]",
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
    .groups = {&MEASURING_FLAGS, &tr_sweep_flags, &tr_device_flags},
    .run = run,
};
