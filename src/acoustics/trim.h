/* Cutting parts off a response before it is played. */
#ifndef TR_ACOUSTICS_TRIM_H
#define TR_ACOUSTICS_TRIM_H

#include "base/audio.h"

/* The frames of silence or background noise that come before the sound. */
size_t tr_leading_silence(const tr_audio *response);

/* The length without the digital silence at the end: at least 1. */
size_t tr_sounding_frames(const tr_audio *response);

/* Silences the first 2.5 ms from the onset, and all before it. The rest keeps its timing. */
void tr_remove_direct_sound(tr_audio *response, size_t onset);

/* Cuts the response to `frames`, and fades out the last quarter of what is left. */
void tr_cut_with_fade(tr_audio *response, size_t frames);

#endif
