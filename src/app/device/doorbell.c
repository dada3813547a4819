#include "app/device/doorbell.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static void relay(void *context)
{
    tr_doorbell *const bell = context;

    while (!atomic_load(&bell->closing)) {
        sem_wait(&bell->rings);
        eventfd_write(bell->fd, 1);
    }
}

tr_status tr_doorbell_open(tr_doorbell *bell, tr_error *error)
{
    bell->fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (bell->fd < 0) {
        return tr_fail(error, TR_ERR_MEMORY, "cannot make an eventfd: %s", strerror(errno));
    }
    sem_init(&bell->rings, 0, 0);
    if (!tr_worker_try_start(&bell->relay, relay, bell)) {
        close(bell->fd);
        return tr_fail(error, TR_ERR_MEMORY, "cannot start a thread to pass MIDI on");
    }
    return TR_OK;
}

void tr_doorbell_close(tr_doorbell *bell)
{
    if (bell->relay.started) {
        atomic_store(&bell->closing, true);
        tr_doorbell_ring(bell);
        tr_worker_collect(&bell->relay, true);
        sem_destroy(&bell->rings);
        close(bell->fd);
    }
}

void tr_doorbell_ring(tr_doorbell *bell)
{
    sem_post(&bell->rings);
}
