/* A session's device: its sound is kept on one through faults and changes, and can be recorded. */
#ifndef TR_APP_DEVICE_DEVICE_H
#define TR_APP_DEVICE_DEVICE_H

#include "app/commands/queue.h"
#include "app/device/stream.h"
#include "engine/player.h"
#include "host/device_list.h"

#include <jansson.h>
#include <limits.h>

/* Where the sound comes from and goes to. */
typedef struct {
    tr_host_config device;
    bool demo;
    bool stand_in;  /* the demo plays only because no sound device was found */
    tr_audio *loop; /* a file that plays in place of the input, at its own rate; or NULL */
    char loop_path[PATH_MAX];
} tr_route;

/* "demo", a file's name, or NULL for the device's input. */
const char *tr_route_source(const tr_route *route);

/* A player on a device. */
typedef struct {
    tr_route route; /* it shares the loop */
    tr_host_state state;
    tr_host *host; /* NULL while there is no device, as is the stream */
    tr_stream *stream;
    tr_player *player;
    bool is_muted;       /* as the player was last told */
    tr_notices listener; /* hears the host and the player; whoever has the link sets it */
    tr_notices relay;
} tr_link;

typedef struct {
    unsigned openings; /* of a device so far */
    size_t earlier_xruns;
    tr_error trouble; /* why there is no device; its status is TR_OK during a change of device */
    double retry_s;
    tr_wakeup wakeup; /* its fd is readable when MIDI has come, or the player's work is done */
    tr_worker worker;
} tr_connection;

/* Waits for the device. With `wait`, a missing one is as one that is lost. */
tr_status tr_connection_open(tr_session *session, const tr_route *route, bool wait,
                             tr_error *error);

/* The half of the route that stays as it is when the move begins, which may be after another. */
typedef enum {
    TR_KEEPS_SOURCE,
    TR_KEEPS_DEVICE,
    TR_KEEPS_NOTHING,
} tr_route_half;

typedef struct tr_move {
    tr_route route;
    tr_route_half keeps;

    /* The rest is optional. */
    void (*aim)(struct tr_move *move); /* completes the route, and may wait */
    void (*arrive)(tr_session *session, const char *words);
    char words[TR_HOST_LIST_SIZE];
    bool is_input;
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

/* Opening and finishing a file wait for the disk, so both are tasks. */
typedef struct {
    const char *first_path; /* until it is opened, nothing plays that it would miss */
    bool force;
    tr_recorder *recorder; /* or NULL */
    char path[PATH_MAX];
    double rate_hz;
    tr_error fault; /* that no request has heard of; it becomes the exit status */
} tr_recording;

/* Opens the recording that starts with the sound, once there is a device, and ends a failed one. */
void tr_recording_serve(tr_session *session);

/* For a new stream: gives it the recorder, if the rate is the same, and lets it play. */
void tr_recording_connect(tr_session *session);

tr_status tr_recording_stop(tr_session *session, tr_error *error);

/* Rows for a screen, with a `label`. All but headings have a `command`, and a device a `name`. */
json_t *tr_device_choices(const tr_device_list *found, const tr_link *link, bool shows_all);

#endif
