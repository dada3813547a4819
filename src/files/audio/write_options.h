/* How an audio file is to be written. */
#ifndef TR_FILES_AUDIO_WRITE_OPTIONS_H
#define TR_FILES_AUDIO_WRITE_OPTIONS_H

#include "base/notices.h"
#include "files/audio/sample_format.h"

#include <stdbool.h>
#include <stddef.h>

/* All zeros ask for float samples in a new file. */
typedef struct {
    tr_sample_format format;   /* 16 bits are dithered */
    bool exact_format;         /* refuse a container that lacks it, rather than take the nearest */
    bool force;                /* replace an existing file */
    bool recording;            /* what was written still opens after a kill or a full disk */
    bool ambisonic;            /* mark a WAV file as B-format */
    size_t most_frames;        /* if known, lets a WAV file have the plainest header; else 0 */
    const char *comment;       /* metadata, or NULL */
    const char *level_flag;    /* the flag that a notice of clipping names, or NULL */
    const tr_notices *notices; /* hears by how much and how often samples were clipped */
} tr_write_options;

#endif
