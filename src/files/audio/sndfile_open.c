#include "files/audio/sndfile_open.h"

#include <pthread.h>

static sf_count_t length_of(void *cursor)
{
    return ((const tr_cursor *)cursor)->length;
}

static sf_count_t position_of(void *cursor)
{
    return ((const tr_cursor *)cursor)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *context)
{
    tr_cursor *const cursor = context;
    const sf_count_t end = cursor->end == TR_END_SHOWN ? cursor->length : 0;
    const sf_count_t origin = whence == SEEK_CUR ? cursor->position : end;
    sf_count_t target;

    if (__builtin_add_overflow(whence == SEEK_SET ? 0 : origin, offset, &target) || target < 0 ||
        (whence == SEEK_END && cursor->end == TR_END_HIDDEN)) {
        return -1;
    }
    cursor->position = target;
    return target;
}

/* libsndfile keeps the reason for a failure in one place for all threads. */
SNDFILE *tr_sndfile_open(tr_cursor *cursor, sf_vio_read read, sf_vio_write write, SF_INFO *info,
                         int *failure)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    SF_VIRTUAL_IO calls = {length_of, seek, read, write, position_of};

    pthread_mutex_lock(&lock);

    SNDFILE *const file = sf_open_virtual(&calls, read ? SFM_READ : SFM_WRITE, info, cursor);

    *failure = file ? 0 : sf_error(NULL);
    pthread_mutex_unlock(&lock);
    return file;
}
