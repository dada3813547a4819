#include "cli/headless.h"

#include "app/commands/typed_line.h"
#include "app/control/line_splitter.h"
#include "base/maths.h"
#include "base/names.h"
#include "cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

enum {
    MOST_LINES_AHEAD = 4096
};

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

void tr_headless_run(tr_channel *channel, int input_fd)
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
