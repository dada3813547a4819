/* A player on a device. Opening and closing wait for the device, and are for any one thread. */
#ifndef TR_APP_DEVICE_LINK_H
#define TR_APP_DEVICE_LINK_H

#include "app/device/stream.h"
#include "engine/player.h"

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
    const tr_patch *patch;
    const tr_rig *rig;
    tr_executor executor;
    tr_wakeup *wakeup;
    const tr_notices *notices;
} tr_link_setup;

/* The stream starts paused. */
tr_status tr_link_open(const tr_route *route, const tr_link_setup *setup, tr_link **link,
                       tr_error *error);

/* With no device. Commands need a player meanwhile, so it is made for a usual one. */
tr_status tr_link_await(const tr_route *route, const tr_link_setup *setup, tr_link **link,
                        tr_error *error);

/* Both may be NULL. With `fades`, the player has been muted, and the fade is waited for. */
void tr_link_close_device(tr_host *host, tr_stream *stream, bool fades);

void tr_link_free(tr_link *link);

#endif
