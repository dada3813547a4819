/*
 * The Unix socket by which `tailroom ctl` reaches an instance. A client sends one line. The answer
 * is lines that start with "out " for a result or "say " for a message, and a last one, "end N",
 * with the command's tr_status. A failure's last message says why.
 */
#ifndef TR_APP_CONTROL_CONTROL_SOCKET_H
#define TR_APP_CONTROL_CONTROL_SOCKET_H

#include "base/error.h"

#include <stdbool.h>

#define TR_DEFAULT_INSTANCE "tailroom"

/* Refuses a name that JACK, a file or midi.ini could not take. */
tr_status tr_instance_check_name(const char *name, tr_error *error);

/* Gives a connected socket, for the caller to close. */
tr_status tr_control_connect(const char *name, int *fd, tr_error *error);

typedef struct tr_control_server tr_control_server;
typedef struct tr_control_client tr_control_client;

/* Takes the name, and replaces a stale socket. TR_ERR_LIMIT means that a running one has the name.
 */
tr_status tr_control_server_open(const char *name, tr_control_server **server, tr_error *error);
void tr_control_server_close(tr_control_server *server);

/* Readable when tr_control_server_poll has work. */
int tr_control_server_fd(const tr_control_server *server);

/* Accepts, reads and writes as far as that goes without waiting. */
void tr_control_server_poll(tr_control_server *server);

/*
 * The client that has waited longest among those whose line `wanted` accepts, or NULL. `wanted` may
 * be NULL. The client and its line last until it is answered.
 */
tr_control_client *tr_control_server_take(tr_control_server *server,
                                          bool (*wanted)(const char *line));
const char *tr_control_client_line(const tr_control_client *client);
double tr_control_client_time_s(const tr_control_client *client);

void tr_control_client_say(tr_control_client *client, bool is_result, const char *text);

/* With `hold`, the client is not hung up on until the server has closed and the name is free. */
void tr_control_client_answer(tr_control_client *client, tr_status status, bool hold);

#endif
