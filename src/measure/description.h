/* A measurement in words: for the user, and for the metadata of its files. */
#ifndef TR_MEASURE_DESCRIPTION_H
#define TR_MEASURE_DESCRIPTION_H

#include "acoustics/quality/caveats.h"
#include "acoustics/sweep/deconvolve.h"
#include "measure/settings.h"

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

/* The program, and the sweep's own settings. */
void tr_metadata_add_program(tr_metadata *metadata);
void tr_metadata_add_sweep(tr_metadata *metadata, const tr_sweep_spec *spec, double rate_hz);
void tr_metadata_add_findings(tr_metadata *metadata, const tr_sweep_findings *findings);

/* A line of "caveat=CAUSE FROM_HZ TO_HZ FROM_MS" for each, in whole numbers. */
void tr_metadata_add_caveats(tr_metadata *metadata, const tr_caveats *caveats);

/* Those that a file's comment holds. A comment that tailroom did not write holds none. */
tr_caveats tr_metadata_caveats(const char *comment);

/* The text after "KEY=" on a line of a comment that tailroom wrote, or NULL. */
const char *tr_metadata_find(const char *comment, const char *key);

/* It is long, so it is added last. */
void tr_metadata_add_distortion(tr_metadata *metadata, const tr_distortion_curve *curve);

/* The name of the file, without its folders. NULL adds nothing. */
void tr_metadata_add_file(tr_metadata *metadata, const char *key, const char *path);

/* A line each on the channels, repeats, clock drift, distortion and distance. */
void tr_tell_findings(const tr_sweep_findings *findings, const tr_notices *facts);

#endif
