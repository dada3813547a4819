/* A player on a device, kept there through faults and changes of device. Main thread. */
#ifndef TR_APP_DEVICE_CONNECTION_H
#define TR_APP_DEVICE_CONNECTION_H

#include "app/device/stream.h"
#include "app/session/monitor.h"

#include <limits.h>

/* Where the sound comes from and goes to. */
typedef struct {
    tr_host_config device;
    bool demo;
    bool stand_in;  /* the demo plays only because no sound device was found */
    tr_audio *take; /* a file to loop, at its own rate, or NULL; the connection shares it */
    char take_path[PATH_MAX];
} tr_route;

/* A recording that starts with the sound. */
typedef struct {
    const char *path; /* borrowed; NULL for none */
    bool force;
} tr_first_take;

/* The caller sets the first four fields, and zeroes the rest. */
typedef struct {
    const tr_notices *notices;
    const tr_notices *faults;
    bool muted; /* as the user wants it; the output is also muted while the device is lent */
    tr_rig rig; /* its cabinet is freed with the connection */

    tr_wakeup wakeup; /* its fd is readable when MIDI has come, or background work is done */
    tr_worker worker;
    tr_monitor monitor;
    tr_route route;
    tr_player *player; /* there while the connection is open, with or without a device */
    tr_host *host;     /* NULL while the device is lost */
    tr_stream *stream;
    tr_host_state state;
    bool lent;
    size_t earlier_xruns;
    tr_error trouble; /* why the device is lost */
    double retry_s;

    tr_first_take first_take; /* until it is opened, nothing plays that it would miss */
    tr_recorder *recorder;
    tr_error recording; /* its status says whether a recording was cut short */
} tr_connection;

/* With `wait`, a missing device is as one that is lost. Close the connection even if this fails. */
tr_status tr_connection_open(tr_connection *connection, const tr_route *route,
                             const tr_patch *patch, tr_first_take take, bool wait, tr_error *error);

/* Fades out first. Fails if a recording was cut short. */
tr_status tr_connection_close(tr_connection *connection, tr_error *error);

/* If the new route cannot be had, the one before comes back. */
tr_status tr_connection_reroute(tr_connection *connection, const tr_route *route,
                                const tr_patch *patch, tr_error *error);

/* Notices a lost device, and tries to get it back. Returns whether either happened. */
bool tr_connection_watch(tr_connection *connection, const tr_patch *patch);

/* Returns the recorder before, for the caller to close. Either may be NULL. */
tr_recorder *tr_connection_swap_recorder(tr_connection *connection, tr_recorder *recorder);

/* The next three also work before the connection is opened. */

/* Takes the cabinet over, even if it fails. NULL is none. */
tr_status tr_connection_set_cabinet(tr_connection *connection, tr_patch *cabinet, tr_error *error);

void tr_connection_set_rig(tr_connection *connection, tr_rig_param param, double value);
void tr_connection_set_mute(tr_connection *connection, bool muted);

/* See tr_session_lend. NULL reclaims. */
void tr_connection_lend(tr_connection *connection, tr_host_process process, void *context);

#endif
