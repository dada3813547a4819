#include "base/pool.h"

#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static tr_pool_link *pool;

void *tr_pool_share(tr_pool_link *item, tr_pool_equal *equal)
{
    pthread_mutex_lock(&lock);

    tr_pool_link *kept = pool;

    while (kept && kept != item && !(kept->equal == equal && equal(kept, item))) {
        kept = kept->next;
    }
    if (!kept && atomic_load(&item->owners) == 1) {
        item->equal = equal;
        item->next = pool;
        pool = item;
    }
    kept = kept ? kept : item;
    atomic_fetch_add(&kept->owners, 1);
    pthread_mutex_unlock(&lock);
    return kept;
}

bool tr_pool_drop(tr_pool_link *item)
{
    if (!item->equal) {
        return atomic_fetch_sub(&item->owners, 1) == 1;
    }
    pthread_mutex_lock(&lock);

    const bool is_last = atomic_fetch_sub(&item->owners, 1) == 1;

    if (is_last) {
        tr_pool_link **link = &pool;

        while (*link != item) {
            link = &(*link)->next;
        }
        *link = item->next;
    }
    pthread_mutex_unlock(&lock);
    return is_last;
}
