/* The Unix socket by which `ctl` and `attach` reach an instance, and the name that it goes by. */
#ifndef TR_APP_CONTROL_CONTROL_SOCKET_H
#define TR_APP_CONTROL_CONTROL_SOCKET_H

#include "base/error.h"

#include <sys/un.h>

#define TR_DEFAULT_INSTANCE "tailroom"

/* Refuses a name that JACK, a file or midi.ini could not take. */
tr_status tr_instance_check_name(const char *name, tr_error *error);

/* Gives a connected socket, for the caller to close. */
tr_status tr_control_connect(const char *name, int *fd, tr_error *error);

typedef struct {
    int fd; /* it listens, and never waits */
    int folder_fd;
    int lock_fd;
    struct sockaddr_un address;
} tr_control_socket;

#define TR_NO_CONTROL_SOCKET ((tr_control_socket){.fd = -1, .folder_fd = -1, .lock_fd = -1})

/*
 * Takes the name, and replaces a stale socket. TR_ERR_LIMIT means that a running one has the name.
 * `listener` starts as TR_NO_CONTROL_SOCKET. Close it if this fails, too.
 */
tr_status tr_control_socket_open(const char *name, tr_control_socket *listener, tr_error *error);
void tr_control_socket_close(tr_control_socket *listener);

#endif
