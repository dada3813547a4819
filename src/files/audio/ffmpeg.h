/* Decoding what libsndfile cannot, such as AAC and the sound of a video, by running ffmpeg. */
#ifndef TR_FILES_AUDIO_FFMPEG_H
#define TR_FILES_AUDIO_FFMPEG_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    TR_FFMPEG_HEAD_BYTES = 400 /* enough to recognise a container */
};

/* ffmpeg's name for the container that starts with these bytes, or NULL for any other file. */
const char *tr_ffmpeg_demuxer(const unsigned char *head, size_t size);

/*
 * Writes the first sound track of the regular file `in_fd`, from byte `start` on, to `out_fd` as a
 * float WAV stream. No shell runs, and ffmpeg is given no path and no network protocol.
 */
tr_status tr_ffmpeg_decode(const char *demuxer, int in_fd, long long start, int out_fd,
                           bool *is_damaged, tr_error *error);

#endif
