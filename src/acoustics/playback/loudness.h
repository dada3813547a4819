#ifndef TR_ACOUSTICS_PLAYBACK_LOUDNESS_H
#define TR_ACOUSTICS_PLAYBACK_LOUDNESS_H

#include "base/audio.h"

/*
 * By how much a response of 1, 2 or 4 channels (LL, LR, RL, RR) multiplies the level of mono pink
 * noise from about 100 Hz to 8 kHz, as the mean power of the two sides.
 */
double tr_pink_gain(const tr_audio *response);

/* The power of that noise, not scaled, in a narrow band at `hz` of a fixed width in octaves. */
double tr_pink_weight(double hz, double rate_hz);

#endif
