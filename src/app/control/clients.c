#include "app/control/clients.h"

#include "base/quantity.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

enum {
    BEHIND_BYTES = 1 << 16
};

void tr_clients_add(tr_clients *clients, int fd, tr_role role)
{
    fcntl(fd, F_SETFL, O_NONBLOCK);
    fcntl(fd, F_SETFD, FD_CLOEXEC);
    clients->last_id += clients->last_id == TR_NO_CLIENT;
    clients->all[clients->count++] = (tr_client){
        role == TR_ROLE_UNKNOWN ? ++clients->last_id : TR_CONSOLE, role, .channel = {.fd = fd}};
}

void tr_clients_remove(tr_clients *clients, size_t index)
{
    tr_client *const client = &clients->all[index];

    tr_channel_close(&client->channel);
    free(client->feed.state);
    for (size_t i = 0; i < TR_CURVES; ++i) {
        tr_audio_free(client->feed.curves[i].audio);
    }
    memmove(client, client + 1, (--clients->count - index) * sizeof *client);
}

tr_client *tr_clients_find(tr_clients *clients, unsigned id)
{
    for (size_t i = 0; i < clients->count; ++i) {
        if (clients->all[i].id == id) {
            return &clients->all[i];
        }
    }
    return NULL;
}

bool tr_client_is_behind(const tr_client *client)
{
    return tr_backlog_size(&client->channel.out) > BEHIND_BYTES;
}

static void put_lines(tr_channel *channel, const char *tag, const char *text)
{
    do {
        const size_t length = strcspn(text, "\n");

        tr_channel_add(channel, tag, strlen(tag));
        tr_channel_add(channel, text, length);
        tr_channel_add(channel, "\n", 1);
        text += length;
    } while (*text++);
}

void tr_clients_say(tr_clients *clients, tr_sender sender, tr_tag kind, const char *text)
{
    const bool is_private =
        kind == TR_SAY_RESULT || (kind == TR_SAY_FAILURE && sender.client != TR_NO_CLIENT);

    for (tr_client *client = clients->all; client < clients->all + clients->count; ++client) {
        const bool is_sender = client->id == sender.client;

        if (client->role < TR_ROLE_SCRIPT) {
            if (is_sender && kind != TR_SAY_DONE) {
                put_lines(&client->channel, kind == TR_SAY_RESULT ? "out " : "say ", text);
            }
        } else if (is_sender || (!is_private && !tr_client_is_behind(client))) {
            tr_channel_put(&client->channel, kind, is_sender ? sender.id : 0, text);
        }
    }
}

void tr_clients_answer(tr_clients *clients, tr_sender sender, tr_status status)
{
    tr_client *const client = tr_clients_find(clients, sender.client);
    char number[TR_QUANTITY_SIZE];

    tr_quantity_write(status, number);
    if (client && client->role >= TR_ROLE_SCRIPT) {
        tr_channel_put(&client->channel, TR_TAG_END, sender.id, number);
    } else if (client) {
        put_lines(&client->channel, "end ", number);
        client->role = TR_ROLE_ANSWERED;
    }
}
