/* The kinds of audio file that are written, and what each can hold. */
#ifndef TR_FILES_AUDIO_CONTAINER_H
#define TR_FILES_AUDIO_CONTAINER_H

#include "files/audio/write_options.h"

#include <stdint.h>

typedef struct {
    int type;                /* the SF_FORMAT_ of the container */
    int subtype;             /* and of what it holds */
    tr_sample_format format; /* in which the samples are handed to libsndfile */
    int64_t max_bytes;
} tr_container;

/* By the extension of `path`. */
tr_status tr_container_choose(const char *path, const tr_write_options *options,
                              tr_container *container, tr_error *error);

/* Whether the extension of `path` names a kind of file that is written. */
bool tr_container_is_writable(const char *path);

#endif
