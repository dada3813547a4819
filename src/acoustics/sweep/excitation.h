/* What a sweep file holds, worked out from its samples, so that any program may have made it. */
#ifndef TR_ACOUSTICS_SWEEP_EXCITATION_H
#define TR_ACOUSTICS_SWEEP_EXCITATION_H

#include "base/audio.h"

#include <stdbool.h>

enum {
    TR_MAX_LOUDSPEAKERS = 8
};

#define TR_MARKER_MARGIN_S 0.05  /* the least silence between sounds, which a marker keeps */
#define TR_MARKER_RINGING_S 0.65 /* of the room after a marker, in which a gain comes back */

/* Times count from the first frame of `sweep`. */
typedef struct {
    tr_audio *sweep; /* one channel, with a little of the silence around it */
    double start_s;  /* of its sound */
    double end_s;
    double next_sound_s; /* when the file sounds again, or INFINITY */
    double bass_hz;      /* under this, a short sound there leaves the room alone; or 0 */
    double next_bass_s;  /* when the file sounds again under that */

    size_t loudspeakers; /* channels that play the sweep one after another */
    double turn_s[TR_MAX_LOUDSPEAKERS];

    bool marked; /* the same short sound comes before and after the sweep */
    double opening_s;
    double closing_s;
    double marker_s; /* its length */
    double marker_top_hz;
    tr_audio *marker;         /* the closing one */
    bool shares_loudspeakers; /* the markers come from the same ones as the sweep */
} tr_excitation;

/* The sweep is the longest unbroken sound in `played`. It is resampled to `rate_hz`. */
tr_status tr_excitation_read(const tr_audio *played, double rate_hz, tr_excitation *excitation,
                             tr_error *error);
void tr_excitation_clear(tr_excitation *excitation);

#endif
