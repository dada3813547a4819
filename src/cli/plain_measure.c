#include "cli/plain_measure.h"

#include "app/session/stop_signals.h"
#include "cli/console.h"
#include "report/table.h"

#include <math.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

enum {
    POLL_MS = 20
};

typedef struct {
    bool listening;
    struct termios before;
} keyboard;

/* A key then counts at once, without Enter. A job in the background leaves the terminal alone. */
static keyboard open_keyboard(void)
{
    keyboard keys = {0};

    if (tcgetpgrp(STDIN_FILENO) == getpgrp() && tcgetattr(STDIN_FILENO, &keys.before) == 0) {
        struct termios at_once = keys.before;

        at_once.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG);
        at_once.c_cc[VMIN] = 1;
        keys.listening = tcsetattr(STDIN_FILENO, TCSAFLUSH, &at_once) == 0;
    }
    return keys;
}

static void close_keyboard(const keyboard *keys)
{
    if (keys->listening) {
        tcsetattr(STDIN_FILENO, TCSAFLUSH, &keys->before);
    }
}

/* Sleeps a little. True if a key or a signal came. */
static bool wait_for_stop(bool for_keys)
{
    struct pollfd input = {.fd = for_keys ? STDIN_FILENO : -1, .events = POLLIN};

    return poll(&input, 1, POLL_MS) > 0 || tr_stop_requested();
}

typedef struct {
    tr_measure_phase phase;
    size_t remarks;
} told;

static void tell_news(const tr_measure_snapshot *now, bool keys, told *so_far)
{
    for (; so_far->remarks < now->remark_count; ++so_far->remarks) {
        if (now->remarks[so_far->remarks].warning) {
            tr_console_say("%s", now->remarks[so_far->remarks].text);
        }
    }
    if (now->phase != so_far->phase && *now->advice && !tr_phase_is_final(now->phase)) {
        tr_console_say("%s: %s%s", now->activity, now->advice,
                       keys && so_far->phase == TR_PHASE_IDLE ? "; any key stops" : "");
    }
    so_far->phase = now->phase;
    if (isnan(now->remaining_s)) {
        tr_console_progress_end();
    } else {
        tr_console_progress(now->activity, now->progress);
    }
}

/* Returns why the device was lost, or NULL. */
static const char *see_through(tr_host *host, tr_measurement *measurement, tr_measure_snapshot *now)
{
    const keyboard keys = open_keyboard();
    told so_far = {.phase = TR_PHASE_IDLE};
    tr_host_state device = {0};
    bool stopped = false;

    do {
        const bool asked = wait_for_stop(keys.listening && !stopped);

        tr_host_poll(host, &device);
        if (asked || device.lost) {
            tr_measurement_stop(measurement);
            stopped = true;
        }
        tr_measurement_poll(measurement, now);
        tell_news(now, keys.listening, &so_far);
    } while (!tr_phase_is_final(now->phase));

    /* The fade-out gets to the loudspeaker before the device closes. */
    poll(NULL, 0, POLL_MS + (int)(1e3 * device.latency_s));
    close_keyboard(&keys);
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

tr_status tr_measure_plainly(tr_host *host, const tr_measure_settings *settings, tr_error *error)
{
    tr_measurement *measurement = NULL;
    tr_measure_snapshot end = {0};
    tr_host_state device;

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
