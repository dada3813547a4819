/*
 * Finds where a band ends before the file does. A take that stops with the sweep loses the late
 * part of its high bands, and a lossy codec drops bands once they are quiet.
 */
#ifndef TR_ACOUSTICS_RESHAPE_CUTOFF_H
#define TR_ACOUSTICS_RESHAPE_CUTOFF_H

#include "acoustics/iso3382/energy.h"

/*
 * The number of frames of `energy` before its level drops abruptly and for good, or else all of
 * them. Levels are means over `span` frames. A drop of `fall_db` per frame is still a decay.
 */
size_t tr_band_cutoff(const tr_energy *energy, size_t span, double fall_db);

#endif
