/* Cutting parts off a response before it is played, and the levels that those cuts go by. */
#ifndef TR_ACOUSTICS_PLAYBACK_TRIM_H
#define TR_ACOUSTICS_PLAYBACK_TRIM_H

#include "base/audio.h"

/* A direct sound is over by then, and the reflection from the floor has seldom come. */
#define TR_DIRECT_S 0.0025

/* The largest magnitude among the channels. */
double tr_frame_peak(const tr_audio *audio, size_t frame);

/* The first sample of the largest magnitude; 0 if there is none. */
size_t tr_peak_index(const float *samples, size_t frames);

/* Of all channels together. What lies past the end is silence. */
double tr_mean_power(const tr_audio *audio, size_t first, size_t frames);

/* The most that this gives for the audio cut into blocks. */
double tr_loudest_power(const tr_audio *audio, size_t block_frames);

/* The length without the digital silence at the end: at least 1. */
size_t tr_sounding_frames(const tr_audio *response);

/* The length without an end that stays 70 dB below the loudest 20 ms. */
size_t tr_audible_frames(const tr_audio *response);

/* Silences each channel up to 2.5 ms after its own onset, which is sought from frame `first` on. */
void tr_remove_direct_sound(tr_audio *response, size_t first);

/* Takes away a gain at 0 Hz that stands far over the rest, as an offset gives. Frames before
 * `first` stay. */
void tr_remove_offset(tr_audio *response, size_t first);

/* Cuts the response to `frames`, and fades out the last quarter of what is left. */
void tr_cut_with_fade(tr_audio *response, size_t frames);

/* Turns the response round in time, from frame `first` on. */
void tr_reverse_from(tr_audio *response, size_t first);

#endif
