#include "lv2host/disposal.h"

#include "base/worker.h"
#include "lv2host/lv2host.h"

#include <unistd.h>

static const useconds_t LOOK_US = 2000;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static tr_disposable *waiting;
static atomic_bool is_busy;
static tr_worker worker;

static tr_disposable *take(void)
{
    pthread_mutex_lock(&lock);

    tr_disposable *const item = waiting;

    waiting = item ? item->next : NULL;
    atomic_store(&is_busy, item != NULL);
    pthread_mutex_unlock(&lock);
    return item;
}

static void end_all(void *context)
{
    (void)context;
    for (tr_disposable *item = NULL; (item = take());) {
        item->end(item);
    }
}

/* With no thread to be had, the item waits for the next. */
void tr_dispose(tr_disposable *item)
{
    pthread_mutex_lock(&lock);
    item->next = waiting;
    waiting = item;
    if (!atomic_load(&is_busy)) {
        tr_worker_collect(&worker, true);
        atomic_store(&is_busy, tr_worker_try_start(&worker, end_all, NULL));
    }
    pthread_mutex_unlock(&lock);
}

void tr_lv2_finish(void)
{
    while (atomic_load(&is_busy)) {
        usleep(LOOK_US);
    }
}
