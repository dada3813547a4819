/* A session's side of its clients: what they ask for, and what they are told of it. */
#ifndef TR_APP_CONTROL_CONTROL_H
#define TR_APP_CONTROL_CONTROL_H

#include "app/commands/queue.h"

#include <jansson.h>
#include <poll.h>

enum {
    TR_SERVER_FDS = 1 + TR_MOST_CLIENTS
};

/* server.c */

/* Sends what it can, fills in what to wait for, and returns how many of `fds` that is. */
size_t tr_server_prepare(tr_clients *clients, int listening_fd, struct pollfd fds[TR_SERVER_FDS]);

/* After a poll of those. Never waits. */
void tr_server_serve(tr_queue *queue, const struct pollfd *fds);

void tr_server_hang_up(tr_clients *clients);

/* Whether it has left, or is to be let go. The console stays, to hear how the session closed. */
bool tr_client_is_over(const tr_client *client);

/* status.c */

/* The status is its state and its readings. Those start a new stretch of `meters`. */
json_t *tr_status_state(tr_session *session);
json_t *tr_status_readings(const tr_session *session, tr_meters *meters);
void tr_status_say(tr_session *session, tr_sender sender, tr_meters *meters);

/* All that a screen shows: the status, and each parameter ready to be drawn. */
json_t *tr_screen_state(tr_session *session);

/* feed.c. A screen or a watcher that reads slowly misses steps, and never the last. */

/* Answers a screen's `look`: the state if that has changed, a frame, and in time its traces. */
void tr_feed_screen(tr_session *session, tr_client *client, const tr_record *look);

/* Sends the status line to each watcher for whom it has changed. */
void tr_feed_watchers(tr_session *session);

#endif
