/*
 * Lets the audio thread wake a thread that sleeps in poll. It posts a semaphore, which takes no
 * lock and never waits, and a relay thread turns that into a write to an eventfd.
 */
#ifndef TR_APP_DEVICE_DOORBELL_H
#define TR_APP_DEVICE_DOORBELL_H

#include "base/error.h"
#include "base/worker.h"

#include <semaphore.h>

/* Initialise to zero. */
typedef struct {
    int fd; /* an eventfd, which other threads may raise directly */
    sem_t rings;
    atomic_bool closing;
    tr_worker relay;
} tr_doorbell;

tr_status tr_doorbell_open(tr_doorbell *bell, tr_error *error);

/* Also for one that was never opened. */
void tr_doorbell_close(tr_doorbell *bell);

TR_REALTIME void tr_doorbell_ring(tr_doorbell *bell);

#endif
