/* A stream to and from a sound device, through JACK, PipeWire or PortAudio, or from a clock. */
#ifndef TR_HOST_HOST_H
#define TR_HOST_HOST_H

#include "base/error.h"
#include "base/notices.h"
#include "host/config.h"
#include "host/state.h"

#include <semaphore.h>

typedef struct tr_host tr_host;

/* All of these belong to one thread, which is not the audio thread. */

/*
 * Afterwards the state is known, but no callback runs. `notices` may be NULL; otherwise it is
 * copied, and hears from open, start and poll. Advice on priority and memory comes once a process.
 */
tr_status tr_host_open(const tr_host_config *config, const tr_notices *notices, tr_host **host,
                       tr_error *error);

/* `news` is posted, from any thread, when a poll would find something. It outlives the host. */
void tr_host_set_alert(tr_host *host, sem_t *news);

/* Starts the callback and makes the connections. Close the host even if this fails. */
tr_status tr_host_start(tr_host *host, tr_host_process process, void *context, tr_error *error);

/*
 * Never waits for the device. Call it once a second or more: it is what notices a stalled
 * callback. A host that is lost stays lost; close it, and open its pinned config until that works.
 */
void tr_host_poll(tr_host *host, tr_host_state *state);

/* The config that opens the same backend and devices again, and never falls back on others. */
const tr_host_config *tr_host_pinned(const tr_host *host);

/* Once this returns, `process` is not running and is not called again. It waits 2 s at most. */
void tr_host_close(tr_host *host);

#endif
