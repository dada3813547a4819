/*
 * Lets the audio thread wake a thread that sleeps in poll. It posts a semaphore, which takes no
 * lock and never waits, and a relay thread turns that into a write to an eventfd.
 */
#ifndef TR_APP_DEVICE_WAKEUP_H
#define TR_APP_DEVICE_WAKEUP_H

#include "base/error.h"
#include "base/worker.h"

#include <semaphore.h>

/* Initialise to zero. */
typedef struct {
    int fd; /* an eventfd, which other threads may raise directly */
    sem_t posts;
    atomic_bool closing;
    tr_worker relay;
} tr_wakeup;

tr_status tr_wakeup_open(tr_wakeup *wakeup, tr_error *error);

/* Also for one that was never opened. */
void tr_wakeup_close(tr_wakeup *wakeup);

TR_REALTIME void tr_wakeup_post(tr_wakeup *wakeup);

#endif
