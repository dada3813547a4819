#include "app/commands/commands.h"
#include "app/control/control.h"
#include "app/session/sound.h"
#include "app/session/stop_signals.h"
#include "base/monotonic.h"
#include "base/names.h"

#include <ctype.h>
#include <string.h>
#include <sys/socket.h>

enum {
    MOST_UNREAD_BYTES = 1 << 22, /* a client that asks for more and reads none of it is dropped */
    LONGEST_RECORD = 2 * TR_LONGEST_COMMAND,
    PARTING_LOOK_MS = 100,
};

static bool is_heard(const tr_client *client)
{
    return client->role == TR_ROLE_UNKNOWN || client->role >= TR_ROLE_SCRIPT;
}

bool tr_client_is_over(const tr_client *client)
{
    const tr_channel *const channel = &client->channel;
    const size_t unread = tr_backlog_size(&channel->out);

    return channel->broken || (is_heard(client) && channel->ended) ||
           (client->role == TR_ROLE_ANSWERED && unread == 0) ||
           (client->id != TR_CONSOLE &&
            (unread > MOST_UNREAD_BYTES ||
             (is_heard(client) && tr_backlog_size(&channel->in) > LONGEST_RECORD)));
}

size_t tr_server_prepare(tr_clients *clients, int listening_fd, struct pollfd fds[TR_SERVER_FDS])
{
    fds[0] = (struct pollfd){listening_fd, POLLIN, 0};
    for (size_t i = 0; i < clients->count; ++i) {
        tr_client *const client = &clients->all[i];

        tr_channel_send(&client->channel);

        /* A socket with room to write ends the poll at once, for a client that is over. */
        const int events =
            (is_heard(client) ? POLLIN : 0) |
            (tr_backlog_size(&client->channel.out) > 0 || tr_client_is_over(client) ? POLLOUT : 0);

        fds[1 + i] = (struct pollfd){client->channel.fd, (short)events, 0};
    }
    return 1 + clients->count;
}

static void greet(tr_queue *queue, tr_client *client)
{
    const tr_sender sender = {.client = client->id};
    const bool is_long = tr_backlog_size(&client->channel.in) > TR_LONGEST_COMMAND;
    char *const line = tr_channel_take_line(&client->channel);
    const char *const words = line ? tr_trim(line) : "";

    if (strncmp(words, "attach ", strlen("attach ")) == 0 &&
        isdigit((unsigned char)words[strlen("attach ")])) {
        const bool alike = strcmp(words + strlen("attach "), TR_PROTOCOL_VERSION) == 0;

        tr_channel_put(&client->channel, TR_TAG_HELLO, 0, TR_PROTOCOL_VERSION);
        client->role = alike ? TR_ROLE_SCREEN : TR_ROLE_ANSWERED;
    } else if (tr_names_match(words, "watch")) {
        client->role = TR_ROLE_WATCHER;
    } else if (line || is_long) {
        client->role = TR_ROLE_CALLER;
        tr_queue_submit(queue, sender, line, tr_monotonic_s());
    }
}

static void hear(tr_queue *queue, tr_client *client)
{
    tr_record record;

    tr_channel_receive(&client->channel);
    if (client->role == TR_ROLE_UNKNOWN) {
        greet(queue, client);
    }
    while (client->role >= TR_ROLE_SCRIPT && tr_channel_take(&client->channel, &record)) {
        if (record.tag == TR_TAG_RUN) {
            tr_queue_submit(queue, (tr_sender){client->id, record.id}, record.text,
                            tr_monotonic_s());
        } else if (record.tag == TR_TAG_LOOK) {
            tr_feed_screen(queue->session, client, &record);
        } else {
            client->channel.broken = true;
            return;
        }
    }
}

/* A preview belongs to its client. */
static void let_go(tr_queue *queue, size_t index)
{
    const unsigned id = queue->clients.all[index].id;

    tr_clients_remove(&queue->clients, index);
    tr_preview_end(queue->session, id, false);
}

/* When there is no room, the oldest client that stalls gives way, or else the newest. */
static void admit(tr_queue *queue, int listening_fd)
{
    tr_clients *const clients = &queue->clients;
    const int fd = accept4(listening_fd, NULL, NULL, SOCK_CLOEXEC);
    size_t victim = 0;

    if (fd < 0) {
        return;
    }
    if (clients->count == TR_MOST_CLIENTS) {
        while (victim + 1 < clients->count && clients->all[victim].role != TR_ROLE_UNKNOWN &&
               clients->all[victim].role != TR_ROLE_ANSWERED) {
            ++victim;
        }
        let_go(queue, victim);
    }
    tr_clients_add(clients, fd, TR_ROLE_UNKNOWN);
}

void tr_server_serve(tr_queue *queue, const struct pollfd *fds)
{
    tr_clients *const clients = &queue->clients;

    for (size_t i = 0; i < clients->count; ++i) {
        tr_client *const client = &clients->all[i];

        if (is_heard(client) && (fds[1 + i].revents & ~POLLOUT)) {
            hear(queue, client);
        } else if (fds[1 + i].revents & ~POLLOUT) {
            client->channel.broken = true;
        }
    }

    for (size_t i = clients->count; i-- > 0;) {
        if (clients->all[i].id != TR_CONSOLE && tr_client_is_over(&clients->all[i])) {
            let_go(queue, i);
        }
    }

    /* One at a time, so that each is read before the next can take its place. */
    if (fds[0].revents != 0) {
        admit(queue, fds[0].fd);
    }
}

void tr_server_hang_up(tr_clients *clients)
{
    while (clients->count > 0) {
        tr_client *const client = &clients->all[clients->count - 1];
        tr_channel *const channel = &client->channel;

        /* A script's last results may be more than the socket holds. */
        tr_channel_send(channel);
        while (client->role == TR_ROLE_SCRIPT && !channel->broken &&
               tr_backlog_size(&channel->out) > 0 && !tr_stop_requested()) {
            poll(&(struct pollfd){channel->fd, POLLOUT, 0}, 1, PARTING_LOOK_MS);
            tr_channel_send(channel);
        }
        tr_clients_remove(clients, clients->count - 1);
    }
}
