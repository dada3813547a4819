/* A response from a balloon, a clap or a pistol. */
#ifndef TR_ACOUSTICS_SWEEP_CLAP_H
#define TR_ACOUSTICS_SWEEP_CLAP_H

#include "acoustics/quality/caveats.h"
#include "acoustics/sweep/calibration.h"
#include "base/notices.h"

#include <stdbool.h>

#define TR_LONGEST_CLAP_S 30.0

/* Follows a recording as it grows. */
typedef struct {
    bool heard;
    bool over;    /* the decay has met the noise, and enough of the noise is in */
    size_t start; /* the frame near which it came; a far louder one takes its place */

    double trigger;
    size_t watched; /* frames */
    double loudest;
    double quietest;
    size_t last_fall;
    double recent[4];
} tr_clap_watch;

/* `noise` is a recording of the room at rest. */
tr_clap_watch tr_clap_watch_new(const tr_audio *noise);

/* The first `frames` of the recording are in. */
void tr_clap_watch_on(tr_clap_watch *watch, const tr_audio *recording, size_t frames);

/* The loudest clap in the recording, trimmed. `calibration` and `warnings` may be NULL. */
tr_status tr_clap_response(const tr_audio *recording, const tr_calibration *calibration,
                           const tr_notices *warnings, tr_audio **response, tr_caveats *caveats,
                           tr_error *error);

#endif
