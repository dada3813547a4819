/* Cutting parts off a response before it is played. */
#ifndef TR_ACOUSTICS_PLAYBACK_TRIM_H
#define TR_ACOUSTICS_PLAYBACK_TRIM_H

#include "acoustics/signal/levels.h"

/* A direct sound is over by then, and the reflection from the floor has seldom come. */
#define TR_DIRECT_S 0.0025

/* The highest mean power among its blocks of TR_LEVEL_S. */
double tr_loudest_power(const tr_audio *audio);

/* The length without an end that stays 70 dB below the loudest 20 ms. */
size_t tr_audible_frames(const tr_audio *response);

/* Silences each channel up to 2.5 ms after its own onset, which is sought from frame `first` on. */
void tr_remove_direct_sound(tr_audio *response, size_t first);

/* Takes a gain at 0 Hz that stands far over the rest off the frames from `first` on. */
void tr_remove_offset(tr_audio *response, size_t first);

/* Cuts the response to `frames`, and fades out the last quarter of what is left. */
void tr_cut_with_fade(tr_audio *response, size_t frames);

/* Turns the response round in time, from frame `first` on. */
void tr_reverse_from(tr_audio *response, size_t first);

#endif
