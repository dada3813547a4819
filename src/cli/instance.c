#include "app/commands/typed_line.h"
#include "app/control/line_splitter.h"
#include "app/session/stop_signals.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "base/names.h"
#include "cli/subcommands.h"
#include "tui/terminal.h"
#include "tui/tui.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <termios.h>
#include <unistd.h>

static const double PARTING_S = 1.0;
static const useconds_t PARTING_CHECK_US = 2000;
static const size_t MOST_LINES_AHEAD = 4096;

/* Lines are sent ahead, so that a `mute` or `panic` is heard during a load. */
typedef struct {
    tr_channel *channel;
    int fd; /* -1 after the end */
    tr_line_splitter splitter;
    size_t unanswered;
} command_input;

static void send_line(void *context, size_t number, const char *typed, const tr_error *fault)
{
    command_input *const input = context;
    char *const line = typed ? tr_typed_line(typed, false) : NULL;

    if (!line) {
        tr_console_say("line %zu: %s", number,
                       typed ? tr_status_text(TR_ERR_MEMORY) : fault->message);
    } else if (*line) {
        tr_channel_put(input->channel, TR_TAG_RUN, number, tr_trim(line));
        ++input->unanswered;
    }
    free(line);
}

/*
 * A FIFO ends each time its writers have left. Opened afresh, it sleeps until the next one comes.
 * Standard input stays open, so that a writer always finds a reader.
 */
static void await_next_writer(command_input *input)
{
    struct stat info;
    struct statfs disk;
    const bool is_fifo = fstat(STDIN_FILENO, &info) == 0 && S_ISFIFO(info.st_mode) &&
                         fstatfs(STDIN_FILENO, &disk) == 0 && disk.f_type != PIPEFS_MAGIC;
    const int before = input->fd;

    tr_line_splitter_finish(&input->splitter);
    input->splitter = (tr_line_splitter){send_line, input, .lines = input->splitter.lines};
    input->fd = is_fifo ? open("/proc/self/fd/0", O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;
    if (before != STDIN_FILENO) {
        close(before);
    }
}

static void read_some(command_input *input)
{
    unsigned char bytes[BUFSIZ];
    const ssize_t size = read(input->fd, bytes, sizeof bytes);

    if (size > 0) {
        tr_line_splitter_feed(&input->splitter, bytes, (size_t)size);
    } else if (size == 0 || (errno != EINTR && errno != EAGAIN)) {
        await_next_writer(input);
    }
    tr_channel_send(input->channel);
}

static void print(const tr_record *record)
{
    if (record->tag == TR_SAY_RESULT) {
        dprintf(STDOUT_FILENO, "%s\n", record->text);
    } else if (record->tag == TR_SAY_FAILURE && record->id != 0) {
        tr_console_say("line %lu: %s", record->id, record->text);
    } else if (record->tag <= TR_SAY_CONDITION &&
               (record->tag != TR_SAY_DONE || isatty(STDERR_FILENO))) {
        tr_console_say("%s", record->text);
    }
}

/* Prints what the session says until it hangs up. It sends the commands of `input_fd`, if any. */
static void run_script(tr_channel *channel, int input_fd)
{
    command_input input = {channel, input_fd, .splitter = {.take = send_line, .context = &input}};
    tr_record record;

    while (!channel->ended) {
        struct pollfd fds[] = {
            {channel->fd, POLLIN, 0},
            {input.unanswered < MOST_LINES_AHEAD ? input.fd : -1, POLLIN, 0},
        };

        poll(fds, TR_COUNT(fds), -1);
        if (fds[0].revents != 0) {
            tr_channel_receive(channel);
        }
        while (tr_channel_take(channel, &record)) {
            input.unanswered -= record.tag == TR_TAG_END && input.unanswered > 0;
            print(&record);
        }
        if (fds[1].revents != 0) {
            read_some(&input);
        }
    }
    if (input.fd > STDIN_FILENO) {
        close(input.fd);
    }
}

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
    run_script(&self->channel, self->headless ? STDIN_FILENO : -1);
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
        run_script(&client.channel, -1);
    }
    tr_channel_close(&client.channel);
    return status;
}
