#include "cli/instance.h"

#include "app/session/stop_signals.h"
#include "base/monotonic.h"
#include "cli/headless.h"
#include "tui/terminal.h"
#include "tui/tui.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

static const double PARTING_S = 1.0;
static const useconds_t PARTING_CHECK_US = 2000;

typedef struct {
    tr_channel channel;
    bool headless;
    tr_error error;
} console;

static void run_console(void *context)
{
    console *const self = context;
    sigset_t background;

    /* In the background, a screen stops the program rather than take the terminal. */
    sigemptyset(&background);
    sigaddset(&background, SIGTTOU);
    if (!self->headless) {
        pthread_sigmask(SIG_UNBLOCK, &background, NULL);
        self->error.status = tr_tui_run(&self->channel, false, &self->error);
        shutdown(self->channel.fd, SHUT_WR);
    }
    tr_headless_run(&self->channel, self->headless ? STDIN_FILENO : -1);
}

/* A script's reader gets all the time that it needs, unless there was a stop signal. */
static bool await_console(tr_worker *worker, bool headless)
{
    double deadline_s = tr_monotonic_s() + PARTING_S;

    while (!tr_worker_collect(worker, false)) {
        if (headless && !tr_stop_requested()) {
            deadline_s = tr_monotonic_s() + PARTING_S;
        } else if (tr_monotonic_s() > deadline_s) {
            return false;
        }
        usleep(PARTING_CHECK_US);
    }
    return true;
}

static tr_status play(tr_session *session, console *client, tr_error *error)
{
    tr_worker worker = {0};
    struct termios terminal;
    const bool has_terminal = !client->headless && tcgetattr(STDIN_FILENO, &terminal) == 0;

    if (!tr_worker_try_start(&worker, run_console, client)) {
        tr_session_close(session, NULL);
        return tr_fail(error, TR_ERR_MEMORY, "cannot start a thread for the terminal");
    }
    while (tr_session_serve(session, HUGE_VAL)) {
    }

    const tr_status status = tr_session_close(session, error);

    /* All is stored by now, and a terminal that takes no output would hold any message up. */
    if (!await_console(&worker, client->headless)) {
        if (has_terminal) {
            tcsetattr(STDIN_FILENO, TCSANOW, &terminal);
        }
        _exit(status == TR_OK ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    return client->error.status == TR_OK
               ? status
               : tr_fail(error, client->error.status, "%s", client->error.message);
}

tr_status tr_instance_run(tr_session_setup *setup, bool headless, tr_error *error)
{
    tr_session *session = NULL;
    int ends[2];

    TR_TRY(headless ? TR_OK : tr_terminal_check(error));
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return tr_fail(error, TR_ERR_MEMORY, "cannot make a socket: %s", strerror(errno));
    }

    console client = {{.fd = ends[1]}, .headless = headless};

    setup->console = headless ? TR_ROLE_SCRIPT : TR_ROLE_SCREEN;
    setup->console_fd = ends[0];
    tr_stop_signals_catch();

    tr_status status = tr_session_open(setup, &session, error);

    if (status == TR_OK) {
        status = play(session, &client, error);
    } else {
        tr_headless_run(&client.channel, -1);
    }
    tr_channel_close(&client.channel);
    return status;
}
