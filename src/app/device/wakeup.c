#include "app/device/wakeup.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static void relay(void *context)
{
    tr_wakeup *const wakeup = context;

    while (!atomic_load(&wakeup->closing)) {
        sem_wait(&wakeup->posts);
        eventfd_write(wakeup->fd, 1);
    }
}

tr_status tr_wakeup_open(tr_wakeup *wakeup, tr_error *error)
{
    wakeup->fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (wakeup->fd < 0) {
        return tr_fail(error, TR_ERR_MEMORY, "cannot make an eventfd: %s", strerror(errno));
    }
    sem_init(&wakeup->posts, 0, 0);
    if (!tr_worker_try_start(&wakeup->relay, relay, wakeup)) {
        close(wakeup->fd);
        return tr_fail(error, TR_ERR_MEMORY, "cannot start a thread to pass MIDI on");
    }
    return TR_OK;
}

void tr_wakeup_close(tr_wakeup *wakeup)
{
    if (wakeup->relay.started) {
        atomic_store(&wakeup->closing, true);
        tr_wakeup_post(wakeup);
        tr_worker_collect(&wakeup->relay, true);
        sem_destroy(&wakeup->posts);
        close(wakeup->fd);
    }
}

void tr_wakeup_post(tr_wakeup *wakeup)
{
    sem_post(&wakeup->posts);
}
