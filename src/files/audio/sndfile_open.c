#include "files/audio/sndfile_open.h"

#include <pthread.h>

SNDFILE *tr_sndfile_open(SF_VIRTUAL_IO calls, void *context, int mode, SF_INFO *info, int *failure)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

    pthread_mutex_lock(&lock);

    SNDFILE *const file = sf_open_virtual(&calls, mode, info, context);

    *failure = file ? 0 : sf_error(NULL);
    pthread_mutex_unlock(&lock);
    return file;
}

sf_count_t tr_sndfile_seek_target(sf_count_t offset, int whence, sf_count_t position,
                                  sf_count_t length)
{
    const sf_count_t origin = whence == SEEK_SET ? 0 : (whence == SEEK_CUR ? position : length);
    sf_count_t target;

    return __builtin_add_overflow(origin, offset, &target) || target < 0 ? -1 : target;
}
