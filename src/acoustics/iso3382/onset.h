/* Where a response starts. */
#ifndef TR_ACOUSTICS_ISO3382_ONSET_H
#define TR_ACOUSTICS_ISO3382_ONSET_H

#include "acoustics/signal/levels.h"

/*
 * The frame at which the response first comes within 20 dB of its peak (ISO 3382-1). Noise and
 * stray clicks ahead of the response do not count. Silence gives 0.
 */
size_t tr_onset(const tr_audio *audio, size_t channel);

/* The same for all channels of audio that has neither noise nor strays from frame `first` on. */
size_t tr_onset_from(const tr_audio *audio, size_t first);

#endif
