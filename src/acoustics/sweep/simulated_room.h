/* The built-in room: a small concert hall that exists only as geometry and filtered noise. */
#ifndef TR_ACOUSTICS_SWEEP_SIMULATED_ROOM_H
#define TR_ACOUSTICS_SWEEP_SIMULATED_ROOM_H

#include "base/audio.h"

/*
 * Its stereo response, which starts with the direct sound and decays in about 1.6 s at middle
 * frequencies. The gain, about 0 dB, and the decay are the same at every rate.
 */
tr_status tr_simulated_room(double rate_hz, tr_audio **response, tr_error *error);

#endif
