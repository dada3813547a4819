/* Audio files that are read or written in one piece. Errors name the file. */
#ifndef TR_FILES_AUDIO_WHOLE_FILE_H
#define TR_FILES_AUDIO_WHOLE_FILE_H

#include "files/audio/reader.h"
#include "files/audio/writer.h"

/* Refuses a file that is empty, holds NaN or infinity, or is past TR_MAX_AUDIO_MIB. */
tr_status tr_audio_read(const char *path, const tr_notices *notices, tr_audio **audio,
                        tr_error *error);

/* The same from a reader that is unread so far. Also refuses more than `max_s`, or INFINITY. */
tr_status tr_audio_read_all(tr_audio_reader *reader, double max_s, tr_audio **audio,
                            tr_error *error);

typedef struct {
    tr_audio *audio; /* the caller frees it */
    tr_audio_info info;
} tr_audio_file;

/* The same, with what the header says. */
tr_status tr_audio_file_read(const char *path, double max_s, const tr_notices *notices,
                             tr_audio_file *file, tr_error *error);

tr_status tr_audio_write(const char *path, const tr_audio *audio, const tr_write_options *options,
                         tr_error *error);

#endif
