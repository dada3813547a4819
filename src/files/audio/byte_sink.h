/* Lets libsndfile write to a tr_output, and keeps the failures that it does not pass on. */
#ifndef TR_FILES_AUDIO_BYTE_SINK_H
#define TR_FILES_AUDIO_BYTE_SINK_H

#include "files/text/output_file.h"

#include <sndfile.h>

/* Start with {.output = ...}. */
typedef struct {
    tr_output *output;
    bool is_ogg;
    int64_t position;
    int64_t length;
    tr_error failure; /* the first */
} tr_byte_sink;

tr_status tr_byte_sink_encode(tr_byte_sink *sink, SF_INFO *info, SNDFILE **file, tr_error *error);

/* Fails if a write has. */
tr_status tr_byte_sink_status(const tr_byte_sink *sink, tr_error *error);

#endif
