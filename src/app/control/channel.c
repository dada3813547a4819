#include "app/control/channel.h"

#include "app/commands/command_text.h"
#include "base/maths.h"
#include "base/names.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    READ_SIZE = 16384
};

static const char *const TAGS[TR_TAG_UNKNOWN + 1] = {
    "out", "done", "say", "fail", "log", "end", "hello", "state", "frame", "trace", "run", "look",
};

void tr_channel_close(tr_channel *channel)
{
    close(channel->fd);
    free(channel->in.bytes);
    free(channel->out.bytes);
}

/* One byte more is kept free, to end a last line. */
static bool make_room(tr_backlog *backlog, size_t size)
{
    if (backlog->start > 0) {
        memmove(backlog->bytes, backlog->bytes + backlog->start, tr_backlog_size(backlog));
        backlog->end -= backlog->start;
        backlog->start = 0;
    }
    if (backlog->end + size >= backlog->capacity) {
        const size_t capacity = tr_power_of_two(backlog->end + size + 1);
        char *const bytes = realloc(backlog->bytes, capacity);

        if (!bytes) {
            return false;
        }
        backlog->bytes = bytes;
        backlog->capacity = capacity;
    }
    return true;
}

void tr_channel_add(tr_channel *channel, const char *bytes, size_t size)
{
    channel->broken = channel->broken || !make_room(&channel->out, size);
    if (!channel->broken) {
        memcpy(channel->out.bytes + channel->out.end, bytes, size);
        channel->out.end += size;
    }
}

void tr_channel_put(tr_channel *channel, tr_tag tag, unsigned long id, const char *text)
{
    char head[sizeof "hello 18446744073709551615 "];

    tr_channel_add(channel, head, (size_t)snprintf(head, sizeof head, "%s %lu ", TAGS[tag], id));
    tr_channel_add(channel, text, strlen(text) + 1);
}

void tr_channel_send(tr_channel *channel)
{
    tr_backlog *const out = &channel->out;

    while (!channel->broken && out->start < out->end) {
        const ssize_t size =
            send(channel->fd, out->bytes + out->start, tr_backlog_size(out), MSG_NOSIGNAL);

        if (size < 0) {
            channel->broken = errno != EAGAIN && errno != EINTR;
            return;
        }
        out->start += (size_t)size;
    }
}

void tr_channel_receive(tr_channel *channel)
{
    tr_backlog *const in = &channel->in;
    const ssize_t size =
        make_room(in, READ_SIZE) ? recv(channel->fd, in->bytes + in->end, READ_SIZE, 0) : 0;

    if (size > 0) {
        in->end += (size_t)size;
    } else {
        channel->ended = size == 0 || (errno != EAGAIN && errno != EINTR);
    }
}

static char *take_until(tr_backlog *in, char mark)
{
    char *const end =
        in->start < in->end ? memchr(in->bytes + in->start, mark, tr_backlog_size(in)) : NULL;

    if (!end) {
        return NULL;
    }

    char *const text = in->bytes + in->start;

    *end = '\0';
    in->start = (size_t)(end + 1 - in->bytes);
    return text;
}

char *tr_channel_take_line(tr_channel *channel)
{
    tr_backlog *const in = &channel->in;

    if (channel->ended && in->start < in->end && in->bytes[in->end - 1] != '\n') {
        in->bytes[in->end++] = '\n';
    }
    return take_until(in, '\n');
}

bool tr_channel_take(tr_channel *channel, tr_record *record)
{
    char *rest = take_until(&channel->in, '\0');
    size_t tag = TR_TAG_UNKNOWN;

    if (!rest) {
        return false;
    }
    tr_choice_parse(tr_take_word(&rest), TAGS, &tag, NULL);
    record->tag = (tr_tag)tag;
    record->id = strtoul(rest, &rest, 10);
    record->text = rest + (*rest == ' ');
    return true;
}
