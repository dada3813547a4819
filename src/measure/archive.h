/* A measurement's files: hall.wav, and beside it hall.recording.wav and hall.sweep.wav. */
#ifndef TR_MEASURE_ARCHIVE_H
#define TR_MEASURE_ARCHIVE_H

#include "measure/description.h"

#include <limits.h>

#define TR_ROOMS_FOLDER "rooms" /* in the user's data folder */
#define TR_RECORDING_ENDING ".recording.wav"
#define TR_SWEEP_ENDING ".sweep.wav"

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

/* As float samples, with the metadata as the file's comment. `notices` may be NULL. */
tr_status tr_archive_write(const char *path, const tr_audio *audio, const tr_metadata *metadata,
                           bool force, const tr_notices *notices, tr_error *error);

#endif
