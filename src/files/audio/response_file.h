/* Reads an impulse response into the channels that the convolver takes. */
#ifndef TR_FILES_AUDIO_RESPONSE_FILE_H
#define TR_FILES_AUDIO_RESPONSE_FILE_H

#include "base/audio.h"
#include "base/notices.h"

enum {
    TR_MAX_RESPONSE_FILES = 4
};

typedef enum {
    TR_LAYOUT_AUTO,        /* by the number of channels and the header */
    TR_LAYOUT_STEREO,      /* the first two channels */
    TR_LAYOUT_TRUE_STEREO, /* LL, LR, RL, RR */
    TR_LAYOUT_BFORMAT,     /* Furse-Malham: W, X, Y, Z */
    TR_LAYOUT_AMBIX,       /* ACN and SN3D: W, Y, Z, X */
} tr_channel_layout;

/* "auto", "stereo", "true-stereo", "bformat", "ambix". Ends with NULL. */
extern const char *const tr_channel_layout_names[];

/*
 * Gives 1, 2 or 4 channels (LL, LR, RL, RR) at the file's rate. Several files are taken as the
 * channels of one: two mono files are left and right, two stereo or four mono files true stereo.
 * Refuses silence, and more than TR_MAX_RESPONSE_S. Errors name the file.
 */
tr_status tr_response_read(const char *const *paths, size_t count, tr_channel_layout layout,
                           const tr_notices *notices, tr_audio **response, tr_error *error);

#endif
