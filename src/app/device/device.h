/* A session's device: its sound is kept on one through faults and changes, and can be recorded. */
#ifndef TR_APP_DEVICE_DEVICE_H
#define TR_APP_DEVICE_DEVICE_H

#include "app/commands/queue.h"
#include "app/device/stream.h"
#include "engine/player.h"

#include <limits.h>

/* What plays in place of the device's input. */
typedef struct {
    bool demo;
    bool stand_in;  /* the demo plays only because no sound device was found */
    tr_audio *loop; /* a file, at its own rate; or NULL */
    char path[PATH_MAX];
} tr_playback;

/* "demo", a file's name, or NULL for none. */
const char *tr_playback_name(const tr_playback *source);

typedef struct {
    tr_host_config device;
    tr_playback source;
} tr_route;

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

/* A half of the route that it leaves stays as it is when the move begins, perhaps after another. */
typedef struct tr_move {
    tr_route route;

    /* The rest is optional. */
    bool has_source;
    bool keeps_device;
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

#endif
