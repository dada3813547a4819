/*
 * Probes the sound being played whenever it has changed, for the plots and the measured decay
 * times. The sound never waits for it. Main thread.
 */
#ifndef TR_APP_SESSION_MONITOR_H
#define TR_APP_SESSION_MONITOR_H

#include "base/worker.h"
#include "engine/player.h"
#include "engine/probe.h"

/* Initialise to zero, and restart it. The first three are for reading. */
typedef struct {
    tr_audio *response;      /* the wet response, or NULL before the first probe */
    tr_audio *original;      /* as it was when it was loaded, or as its room was */
    tr_decay_times measured; /* NAN until it is known, and where there is no decay */

    tr_patch *probed; /* what the response is of; NULL for a sound that has not been probed */
    bool wants_times;
    struct {
        tr_worker worker;
        tr_build build;
        tr_probe result;
        tr_status status;
    } probing;
    struct {
        tr_worker worker;
        tr_audio *response;
        tr_decay_times result;
    } timing;
} tr_monitor;

void tr_monitor_release(tr_monitor *monitor);

/* For another sound, or another player. */
void tr_monitor_restart(tr_monitor *monitor);

/* Never waits. A new probe also corrects the player's level. Returns whether anything is new. */
bool tr_monitor_update(tr_monitor *monitor, tr_player *player);

/* Whether the response or its times are behind the sound. */
bool tr_monitor_is_behind(const tr_monitor *monitor, tr_player *player);

#endif
