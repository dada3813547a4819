/* What tailroom keeps in the comment of an audio file. */
#ifndef TR_FILES_AUDIO_METADATA_H
#define TR_FILES_AUDIO_METADATA_H

#include "acoustics/quality/caveats.h"
#include "acoustics/sweep/distortion.h"

enum {
    TR_METADATA_SIZE = 2000 /* libsndfile reads no longer comment back from a WAV file */
};

/* A line of key=value for each entry. Start with all zeros. What does not fit is left out. */
typedef struct {
    char text[TR_METADATA_SIZE];
} tr_metadata;

/* Control codes in the value are spelt out. */
TR_PRINTF(3, 4)
void tr_metadata_add(tr_metadata *metadata, const char *key, const char *format, ...);

/* The first entry. */
void tr_metadata_add_program(tr_metadata *metadata);

/* A line of "caveat=CAUSE FROM_HZ TO_HZ FROM_MS" for each, in whole numbers. */
void tr_metadata_add_caveats(tr_metadata *metadata, const tr_caveats *caveats);

/* Those that a file's comment holds. A comment that tailroom did not write holds none. */
tr_caveats tr_metadata_caveats(const char *comment);

/* The text after "KEY=" on a line of a comment that tailroom wrote, or NULL. */
const char *tr_metadata_find(const char *comment, const char *key);

/* It is long, so it is added last. */
void tr_metadata_add_distortion(tr_metadata *metadata, const tr_distortion_curve *curve);

/* The curve has no points unless the comment holds all of it. */
tr_distortion_curve tr_metadata_distortion(const char *comment);

/* The name of the file, without its folders. NULL adds nothing. */
void tr_metadata_add_file(tr_metadata *metadata, const char *key, const char *path);

#endif
