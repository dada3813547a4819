/* A measurement's files: hall.wav, and beside it hall.recording.wav and hall.sweep.wav. */
#ifndef TR_MEASURE_ARCHIVE_H
#define TR_MEASURE_ARCHIVE_H

#include "measure/description.h"

#include <limits.h>

#define TR_ROOMS_FOLDER "rooms" /* in the user's data folder */

typedef struct {
    char response[PATH_MAX];
    char recording[PATH_MAX];
    char sweep[PATH_MAX];
} tr_archive_names;

/*
 * Names that are free now, with a number added where needed. Only `force` lets the response take
 * the place of a file, and nothing lets the other two. NULL asks for a name in the user's folder.
 * Fails unless files can be written there.
 */
tr_status tr_archive_choose(const char *path, bool force, tr_archive_names *names, tr_error *error);

/* An audio file, with what its comment says of the measurement. */
typedef struct {
    tr_audio *audio; /* the caller frees it */
    tr_caveats caveats;
    tr_distortion_curve distortion;
    bool is_coded;     /* in a format that may be lossy, as a phone's is */
    bool is_companion; /* the raw recording or the sweep that was kept beside a response */
} tr_archived;

/* Reads any audio file, as tr_audio_read does. */
tr_status tr_archive_read(const char *path, const tr_notices *notices, tr_archived *file,
                          tr_error *error);

/* As float samples, with the metadata as the file's comment. `notices` may be NULL. */
tr_status tr_archive_write(const char *path, const tr_audio *audio, const tr_metadata *metadata,
                           bool force, const tr_notices *notices, tr_error *error);

#endif
