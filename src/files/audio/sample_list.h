/* Samples written as text: a list of FIR coefficients, or Room EQ Wizard's export of a response. */
#ifndef TR_FILES_AUDIO_SAMPLE_LIST_H
#define TR_FILES_AUDIO_SAMPLE_LIST_H

#include "base/audio.h"
#include "files/audio/byte_source.h"

#include <stdbool.h>

typedef struct {
    tr_audio *audio;        /* NULL if the file is something else; the caller frees it */
    bool rateless;          /* nothing states the rate, and the audio has a usual one */
    size_t promised_frames; /* by the header, or 0 */
} tr_sample_list;

/* From a source that is no pipe. `path` may hold the rate. Errors do not name the file. */
tr_status tr_sample_list_read(tr_byte_source *source, const char *path, tr_sample_list *list,
                              tr_error *error);

#endif
