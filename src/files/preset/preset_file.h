/* Presets as files. docs/presets.md describes the format. */
#ifndef TR_FILES_PRESET_PRESET_FILE_H
#define TR_FILES_PRESET_PRESET_FILE_H

#include "engine/rig.h"

#include <limits.h>

enum {
    TR_PRESET_FORMAT = 1
};

/* A song is a preset that also sets some of these parts of the rig. */
#define TR_SONG_PART(param) (1U << (param))
#define TR_SONG_PARTS \
    (TR_SONG_PART(TR_RIG_AMP) | TR_SONG_PART(TR_RIG_CABINET) | TR_SONG_PART(TR_RIG_TEMPO))

typedef struct {
    unsigned parts;
    char sources[TR_RIG_SLOTS][PATH_MAX]; /* as `amp` and `cab` take them */
    tr_patch *amp; /* if the file spells it out; then its source is only its name */
    double tempo_bpm;
} tr_song_keys;

/*
 * Gives a patch that has passed tr_patch_check, with absolute paths. Its responses are not read
 * yet: see tr_edit_finish. Errors name the file and the line.
 */
tr_status tr_preset_read(const char *path, tr_patch **patch, tr_error *error);

/* The same with a song's keys, which start as zeros. Free their amplifier even if this fails. */
tr_status tr_preset_read_song(const char *path, tr_patch **patch, tr_song_keys *song,
                              tr_error *error);

/* The same for decoded text, as if it stood in the file `path`. */
tr_status tr_preset_parse(const char *text, const char *path, tr_patch **patch, tr_error *error);

/* The same, where `files`, which ends with NULL, stand in turn for those that the text names. */
tr_status tr_preset_parse_moved(const char *text, const char *path, const char *const *files,
                                tr_patch **patch, tr_error *error);

/* Replaces the file atomically. Paths that lead through its folder are written to start there. */
tr_status tr_preset_write(const char *path, const tr_patch *patch, tr_error *error);

/* The same for a song. */
tr_status tr_preset_write_song(const char *path, const tr_patch *patch, const tr_song_keys *song,
                               tr_error *error);

/* The text of such a file, with absolute paths. The caller frees it. */
tr_status tr_preset_format(const tr_patch *patch, char **text, tr_error *error);

#endif
