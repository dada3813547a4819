/*
 * Reads all that libsndfile does, AAC and video through ffmpeg, and samples written as text, judged
 * by content and never by name. "-" is standard input. Errors and notices name the file.
 */
#ifndef TR_FILES_AUDIO_READER_H
#define TR_FILES_AUDIO_READER_H

#include "base/audio.h"
#include "files/audio/container.h"

enum {
    TR_COMMENT_SIZE = 2048 /* libsndfile reads no longer one from a WAV file */
};

typedef struct {
    double rate_hz;
    size_t channels;
    size_t frames;           /* 0 when only reading will tell, as from a pipe */
    tr_sample_format format; /* the nearest that loses nothing; float for MP3, Vorbis and Opus */
    bool ambisonic;          /* the header says B-format */
    bool rateless;           /* text that states no rate; `rate_hz` is assumed */
    size_t coded_bytes;      /* the size of a file in a format that may be lossy; else 0 */
    char comment[TR_COMMENT_SIZE];
} tr_audio_info;

typedef struct tr_audio_reader tr_audio_reader;

/* Refuses a rate or a channel count past the limits. `notices` must outlive the reader. */
tr_status tr_audio_reader_open(const char *path, const tr_notices *notices,
                               tr_audio_reader **reader, tr_error *error);
void tr_audio_reader_free(tr_audio_reader *reader);

const tr_audio_info *tr_audio_reader_info(const tr_audio_reader *reader);

/* The path, or "standard input". */
const char *tr_audio_reader_name(const tr_audio_reader *reader);

/* The file's comment, or "". */
const char *tr_audio_reader_comment(const tr_audio_reader *reader);

/*
 * Fills one array for each of the file's channels. `*got` is less than `frames` only at the end.
 * A file that was cut off gives what it has, and a notice. Samples may be NaN or infinite.
 */
tr_status tr_audio_reader_read(tr_audio_reader *reader, float *const *samples, size_t frames,
                               size_t *got, tr_error *error);

/* Reads the header alone, and never waits on a FIFO, a device or ffmpeg. For listing a folder. */
tr_status tr_audio_probe(const char *path, tr_audio_info *info, tr_error *error);

#endif
