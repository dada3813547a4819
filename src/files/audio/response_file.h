/* Reads an impulse response into the channels that the convolver takes. */
#ifndef TR_FILES_AUDIO_RESPONSE_FILE_H
#define TR_FILES_AUDIO_RESPONSE_FILE_H

#include "acoustics/playback/response_profile.h"
#include "base/notices.h"

#include <stdbool.h>

enum {
    TR_MAX_RESPONSE_FILES = 4
};

typedef enum {
    TR_LAYOUT_AUTO,        /* by the number of channels and the header */
    TR_LAYOUT_STEREO,      /* the first two channels */
    TR_LAYOUT_TRUE_STEREO, /* LL, LR, RL, RR */
    TR_LAYOUT_BFORMAT,     /* Furse-Malham: W, X, Y, Z */
    TR_LAYOUT_AMBIX,       /* ACN and SN3D: W, Y, Z, X */
    TR_LAYOUT_HESUVI, /* headphone filters of 7 or 14 channels, of which the front pair is played */
} tr_channel_layout;

typedef struct {
    const char *paths[TR_MAX_RESPONSE_FILES];
    size_t count;
    const double *channels; /* those to take, counted from 1; the layout applies to the result */
    size_t channel_count;   /* 0 for all */
    tr_channel_layout layout;
    const char *node; /* whose keys a notice may name; NULL if there are none to set */
} tr_response_request;

typedef struct {
    tr_audio *audio;          /* the caller frees it */
    tr_channel_layout layout; /* as it was read; never auto */
    bool rateless;            /* text that states no rate */
} tr_response_file;

/*
 * Gives 1, 2 or 4 channels (LL, LR, RL, RR) at the file's rate. Several files are taken as the
 * channels of one: two mono files are left and right, two stereo or four mono files true stereo.
 * Refuses silence, and more than TR_MAX_RESPONSE_S. Errors name the file.
 */
tr_status tr_response_read(const tr_response_request *request, const tr_notices *notices,
                           tr_response_file *response, tr_error *error);

/* Headphone filters may hold a room, and are still heard with no dry sound. */
tr_response_kind tr_response_file_kind(const tr_response_file *response,
                                       const tr_response_profile *profile);

#endif
