/* A session's side of its clients: it turns what they send into requests, and lets them go. */
#ifndef TR_APP_CONTROL_SERVER_H
#define TR_APP_CONTROL_SERVER_H

#include "app/commands/queue.h"

#include <poll.h>

enum {
    TR_SERVER_FDS = 1 + TR_MOST_CLIENTS
};

/* Sends what it can, fills in what to wait for, and returns how many of `fds` that is. */
size_t tr_server_prepare(tr_clients *clients, int listening_fd, struct pollfd fds[TR_SERVER_FDS]);

/* After a poll of those. Never waits. */
void tr_server_serve(tr_queue *queue, const struct pollfd *fds);

void tr_server_hang_up(tr_clients *clients);

/* Whether it has left, or is to be let go. The console stays, to hear how the session closed. */
bool tr_client_is_over(const tr_client *client);

#endif
