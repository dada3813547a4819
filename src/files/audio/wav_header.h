/* The part of WAV that libsndfile leaves out: streams whose length is unknown at their start. */
#ifndef TR_FILES_AUDIO_WAV_HEADER_H
#define TR_FILES_AUDIO_WAV_HEADER_H

#include "files/audio/byte_source.h"
#include "files/text/output_file.h"

typedef struct {
    int64_t start;
    int64_t size; /* as declared, or TR_ENDLESS where the header holds a placeholder */
    bool big_endian;
} tr_wav_data;

/* Finds the samples of a RIFF, RIFX or RF64 file. False for anything else. */
bool tr_wav_find_data(tr_byte_source *source, tr_wav_data *data);

/* Writes a header with unset sizes, for little-endian samples to follow. `comment` may be NULL. */
tr_status tr_wav_start_stream(tr_output *output, const SF_INFO *info, const char *comment,
                              tr_error *error);

#endif
