#include "cli/headless.h"

#include "app/commands/commands.h"
#include "app/control/line_splitter.h"
#include "base/monotonic.h"
#include "cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

enum {
    MOST_LINES_AHEAD = 4096
};

static const double WAIT_S = 60.0;

typedef struct input_line {
    struct input_line *next;
    size_t number;
    double time_s;
    bool is_fault; /* the text says why the line cannot be read */
    bool anticipated;
    char text[];
} input_line;

/* Lines run strictly in order. They are read ahead during a load, for a `mute` or `panic`. */
typedef struct {
    tr_session *session;
    int fd; /* -1 after the end */
    tr_line_splitter splitter;
    input_line *first;
    input_line *last;
    size_t count;
} command_input;

static void print_saying(void *context, tr_say kind, const char *text)
{
    const input_line *const line = context;

    if (kind == TR_SAY_RESULT) {
        puts(text);
        fflush(stdout);
    } else if (kind == TR_SAY_FAILURE && line) {
        tr_console_say("line %zu: %s", line->number, text);
    } else if (kind != TR_SAY_DONE || isatty(STDERR_FILENO)) {
        tr_console_say("%s", text);
    }
}

const tr_listener tr_headless_listener = {print_saying, NULL};

static bool has_quit(const tr_session *session)
{
    tr_snapshot now;

    tr_session_peek(session, &now);
    return now.quit;
}

static void queue_line(void *context, size_t number, const char *text, const tr_error *fault)
{
    command_input *const input = context;
    const char *const kept = text ? text : fault->message;
    input_line *const line = malloc(sizeof *line + strlen(kept) + 1);

    if (!line) {
        tr_console_say("line %zu: %s", number, tr_status_text(TR_ERR_MEMORY));
        return;
    }
    *line = (input_line){.number = number, .time_s = tr_monotonic_s(), .is_fault = !text};
    memcpy(line->text, kept, strlen(kept) + 1);
    *(input->first ? &input->last->next : &input->first) = line;
    input->last = line;
    ++input->count;
}

static input_line *take_line(command_input *input)
{
    input_line *const line = input->first;

    input->first = line->next;
    --input->count;
    return line;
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
    input->splitter = (tr_line_splitter){queue_line, input, .lines = input->splitter.lines};
    input->fd = is_fifo ? open("/proc/self/fd/0", O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;
    if (before != STDIN_FILENO) {
        close(before);
    }
}

static bool is_readable(int fd)
{
    return poll(&(struct pollfd){fd, POLLIN, 0}, 1, 0) > 0;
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
}

static int attend(void *context)
{
    command_input *const input = context;

    if (input->count < MOST_LINES_AHEAD && is_readable(input->fd)) {
        read_some(input);
    }
    for (input_line *line = input->first; line; line = line->next) {
        if (!line->anticipated && !line->is_fault) {
            tr_command_anticipate(input->session, line->text);
        }
        line->anticipated = true;
    }
    return input->count < MOST_LINES_AHEAD ? input->fd : -1;
}

static void run_line(tr_session *session, input_line *line)
{
    if (line->is_fault) {
        print_saying(line, TR_SAY_FAILURE, line->text);
    } else {
        tr_command_run_for(session, line->text, line->time_s, (tr_listener){print_saying, line});
    }
    free(line);

    /* The next line may be `status`, or may undo this one before it was heard. */
    tr_session_wait(session, -1, 0.0);
}

void tr_headless_run(tr_session *session)
{
    command_input input = {session, STDIN_FILENO,
                           .splitter = {.take = queue_line, .context = &input}};

    tr_session_set_attendant(session, (tr_attendant){attend, &input});
    while (!has_quit(session)) {
        if (input.first) {
            run_line(session, take_line(&input));
        } else if (tr_session_wait(session, input.fd, WAIT_S) && is_readable(input.fd)) {
            read_some(&input);
        }
    }
    tr_session_set_attendant(session, (tr_attendant){0});
    while (input.first) {
        free(take_line(&input));
    }
    if (input.fd > STDIN_FILENO) {
        close(input.fd);
    }
}
