/* The kinds of audio file that are written, and how they store their samples. */
#ifndef TR_FILES_AUDIO_CONTAINER_H
#define TR_FILES_AUDIO_CONTAINER_H

#include "base/notices.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    TR_SAMPLES_FLOAT,
    TR_SAMPLES_16,
    TR_SAMPLES_24,
    TR_SAMPLES_32,
} tr_sample_format;

/* As --bits takes them, in the order above: "float", "16", "24", "32". Ends with NULL. */
extern const char *const tr_sample_format_names[];

unsigned tr_sample_bits(tr_sample_format format);

/* From an SF_FORMAT_ subtype of libsndfile. */
tr_sample_format tr_sample_format_of(int subtype);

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
