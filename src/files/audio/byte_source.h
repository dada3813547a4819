/* The bytes of a file or a pipe, of which libsndfile is shown one part at a time. */
#ifndef TR_FILES_AUDIO_BYTE_SOURCE_H
#define TR_FILES_AUDIO_BYTE_SOURCE_H

#include "base/error.h"

#include <sndfile.h>
#include <stdbool.h>
#include <stdint.h>

/* The length of a pipe: far past any real one, and far from overflowing. */
#define TR_ENDLESS (INT64_C(1) << 60)

typedef struct {
    int fd;
    bool is_pipe;
    int64_t start;  /* of the source within a file that the shell opened */
    int64_t length; /* or TR_ENDLESS */
    int failure;    /* the errno of the first read that failed */

    bool is_damaged; /* ffmpeg could decode only a part of it */

    char *head; /* what was peeked at in a pipe */
    size_t head_size;

    /* How libsndfile is led past its own limits. */
    bool hides_end;   /* a seek from the end fails */
    int64_t patch_at; /* unless 0, the bytes there read as those of `patch` */
    uint64_t patch;

    int64_t part_start;
    int64_t part_length;
    int64_t position; /* in the part */
} tr_byte_source;

/* "-" is standard input. Close the source even if this fails. Errors do not name the file. */
tr_status tr_byte_source_open(tr_byte_source *source, const char *path, bool pipes_too,
                              tr_error *error);
void tr_byte_source_close(tr_byte_source *source);

/* False if the bytes are not there, or lie too far into a pipe to be kept. */
bool tr_byte_source_peek(tr_byte_source *source, int64_t offset, void *bytes, size_t size);

/* Makes the source start after `size` bytes, which have been peeked past. */
void tr_byte_source_drop(tr_byte_source *source, size_t size);

/* Turns a pipe into a temporary file, for the formats that cannot be read from start to end. */
tr_status tr_byte_source_spool(tr_byte_source *source, tr_error *error);

/* Turns a format that needs ffmpeg into a temporary WAV file, and gives its former size. Leaves any
 * other as it is, and gives 0. */
tr_status tr_byte_source_transcode(tr_byte_source *source, size_t *coded_bytes, tr_error *error);

/* Opens a part as a file of its own. Of a pipe, only raw samples can lie past what was peeked at.
 */
tr_status tr_byte_source_decode(tr_byte_source *source, int64_t start, int64_t length,
                                SF_INFO *info, SNDFILE **file, tr_error *error);

/* Fails if a read has. */
tr_status tr_byte_source_status(const tr_byte_source *source, tr_error *error);

#endif
