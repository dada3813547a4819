/* What comes before a response's sound, and can be cut off without changing it. */
#ifndef TR_ACOUSTICS_PLAYBACK_LEAD_IN_H
#define TR_ACOUSTICS_PLAYBACK_LEAD_IN_H

#include "base/audio.h"

/*
 * The frames of silence or background noise before the sound. A swell is not among them, nor is
 * pre-ringing that the tone or a stop band depends on.
 */
tr_status tr_lead_in_frames(const tr_audio *response, size_t *frames, tr_error *error);

#endif
