/* The bytes of a file or a pipe, of which libsndfile is shown one part at a time. */
#ifndef TR_FILES_AUDIO_BYTE_SOURCE_H
#define TR_FILES_AUDIO_BYTE_SOURCE_H

#include "base/error.h"
#include "files/audio/sndfile_open.h"

#include <stdbool.h>

/* The length of a pipe: far past any real one, and far from overflowing. */
#define TR_ENDLESS (INT64_C(1) << 60)

typedef struct {
    tr_cursor part; /* that libsndfile is shown */
    int64_t part_start;
    int64_t patch_at; /* unless 0, libsndfile reads the bytes there as those of `patch` */
    uint64_t patch;

    int fd;
    bool is_pipe;
    int64_t start;   /* of the source within a file that the shell opened */
    int64_t length;  /* or TR_ENDLESS */
    int failure;     /* the errno of the first read that failed */
    bool is_damaged; /* or cut off */
    char *head;      /* what was peeked at in a pipe, or all of a list of samples */
    size_t head_size;
} tr_byte_source;

/* "-" is standard input. Close the source even if this fails. Errors do not name the file. */
tr_status tr_byte_source_open(tr_byte_source *source, const char *path, bool pipes_too,
                              tr_error *error);
void tr_byte_source_close(tr_byte_source *source);

/* False if the bytes are not there, or lie too far into a pipe to be kept. */
bool tr_byte_source_peek(tr_byte_source *source, int64_t offset, void *bytes, size_t size);

/* Peeks at up to eight bytes. A number that is not there is 0. */
bool tr_byte_source_has(tr_byte_source *source, int64_t offset, const char *mark);
uint64_t tr_byte_source_number(tr_byte_source *source, int64_t offset, size_t size,
                               bool big_endian);

/* Makes the source start after `size` bytes, which have been peeked past. */
void tr_byte_source_drop(tr_byte_source *source, size_t size);

/* Makes the source a temporary file, which `fill` writes from what the source was. */
typedef tr_status tr_byte_copier(tr_byte_source *source, int fd, tr_error *error);
tr_status tr_byte_source_replace(tr_byte_source *source, tr_byte_copier *fill, tr_error *error);

/* Does so with a copy of a pipe. Unless its format `is_known`, libsndfile has to know it. */
tr_status tr_byte_source_spool(tr_byte_source *source, bool is_known, tr_error *error);

/* Opens a part as a file. Of a pipe, only raw samples can lie past what was peeked at. */
tr_status tr_byte_source_decode(tr_byte_source *source, int64_t start, int64_t length,
                                SF_INFO *info, SNDFILE **file, tr_error *error);

/* Fails if a read has. */
tr_status tr_byte_source_status(const tr_byte_source *source, tr_error *error);

#endif
