/* Keeps a session's sound on a device, through faults and changes of device. */
#ifndef TR_APP_DEVICE_CONNECTION_H
#define TR_APP_DEVICE_CONNECTION_H

#include "app/commands/queue.h"
#include "app/device/link.h"

/* With `wait`, a missing device is as one that is lost. */
tr_status tr_connection_open(tr_session *session, const tr_route *route, bool wait,
                             tr_error *error);

/* The half of the route that stays as it is when the move begins, which may be after another. */
typedef enum {
    TR_KEEPS_SOURCE,
    TR_KEEPS_DEVICE,
    TR_KEEPS_NOTHING,
} tr_route_half;

typedef struct {
    tr_route route;
    tr_route_half keeps;

    /* The rest is optional. */
    void (*aim)(tr_route *route, const char *words); /* completes the route, and may wait */
    void (*arrive)(tr_session *session, const char *words);
    char words[TR_HOST_LIST_SIZE];
} tr_move;

/* Starts a task. If the new route cannot be had, the one before comes back. */
tr_status tr_connection_move(tr_session *session, const tr_move *move, tr_error *error);

/* Notices a lost device, and tries to get it back. */
void tr_connection_watch(tr_session *session);

/* Sends what has changed to the audio thread. Returns whether the player has work left. */
bool tr_connection_update(tr_session *session);

/* Once no device's task is left. It fades out, and waits for the device. */
void tr_connection_close(tr_session *session);

/* Also for one that was never opened. */
void tr_connection_free(tr_session *session);

#endif
