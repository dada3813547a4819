/* The pitch of one held or plucked note, for a tuner. Any thread but the audio thread. */
#ifndef TR_DSP_PITCH_H
#define TR_DSP_PITCH_H

#include "base/error.h"

#include <stddef.h>

/* A reading depends on this much of the latest sound. */
#define TR_PITCH_WINDOW_S 0.28

typedef struct tr_pitch tr_pitch;

tr_status tr_pitch_new(double rate_hz, tr_pitch **pitch, tr_error *error);
void tr_pitch_free(tr_pitch *pitch);

void tr_pitch_feed(tr_pitch *pitch, const float *samples, size_t frames);

/* The frequency of the first partial, even where that is too weak to be heard; NAN for no note. */
double tr_pitch_read_hz(tr_pitch *pitch);

#endif
