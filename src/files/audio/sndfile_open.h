/* Showing libsndfile bytes that it does not read or write by itself. */
#ifndef TR_FILES_AUDIO_SNDFILE_OPEN_H
#define TR_FILES_AUDIO_SNDFILE_OPEN_H

#include <sndfile.h>

/* What a seek from the end does. */
typedef enum {
    TR_END_SHOWN,
    TR_END_HIDDEN,   /* it fails */
    TR_END_AT_START, /* as in an empty file */
} tr_shown_end;

/* The first member of the context that `read` or `write` gets. They move the position. */
typedef struct {
    sf_count_t position;
    sf_count_t length;
    tr_shown_end end;
} tr_cursor;

/* One of the two calls is NULL. `*failure` is the number of libsndfile's error, or 0. */
SNDFILE *tr_sndfile_open(tr_cursor *cursor, sf_vio_read read, sf_vio_write write, SF_INFO *info,
                         int *failure);

#endif
