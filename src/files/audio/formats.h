/* What libsndfile cannot read by itself. Errors do not name the file. */
#ifndef TR_FILES_AUDIO_FORMATS_H
#define TR_FILES_AUDIO_FORMATS_H

#include "base/bounds.h"
#include "files/audio/byte_source.h"

/* ffmpeg's name for the container that starts at `offset`, or NULL for any other. */
const char *tr_ffmpeg_demuxer(tr_byte_source *source, int64_t offset);

/*
 * Writes the first sound track of such a file as a float WAV stream. No shell runs, and ffmpeg is
 * given no path and no network protocol.
 */
tr_byte_copier tr_ffmpeg_decode;

/* Taggers put ID3 in front of other formats than MP3 too, and libsndfile then misplaces the end. */
void tr_drop_stray_tag(tr_byte_source *source);

typedef struct {
    int64_t start;
    int64_t size; /* as declared, or TR_ENDLESS where the header holds a placeholder */
    bool big_endian;
} tr_wav_data;

/* Finds the samples of a RIFF, RIFX or RF64 file. False for anything else. */
bool tr_wav_find_data(tr_byte_source *source, tr_wav_data *data);

/* libsndfile refuses a CAF file that was streamed or cut off, so it is shown the true size. */
void tr_caf_mend(tr_byte_source *source);

typedef struct {
    SF_INFO info;           /* it has no channels if the file is something else */
    bool rateless;          /* nothing states the rate, and the samples get a usual one */
    size_t promised_frames; /* by the header, or 0 */
} tr_sample_list;

/*
 * Turns FIR coefficients or a response written as text into raw samples, which the source then
 * holds in memory. It is no pipe. `path` may hold the rate.
 */
tr_status tr_sample_list_read(tr_byte_source *source, const char *path, tr_sample_list *list,
                              tr_error *error);

/* Each refuses a format that is not read, with a way to convert it. Anything else is TR_OK. */
tr_status tr_refuse_foreign_bytes(tr_byte_source *source, const char *path, tr_error *error);
tr_status tr_refuse_foreign_text(const char *text, tr_error *error);

#endif
