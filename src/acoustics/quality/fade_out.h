/* Telling a fade-out from the decay and the noise that come before it. */
#ifndef TR_ACOUSTICS_QUALITY_FADE_OUT_H
#define TR_ACOUSTICS_QUALITY_FADE_OUT_H

#include "acoustics/iso3382/energy.h"

/*
 * The frame from which the level can no longer be trusted: where a steady noise floor gives way to
 * something else, or where the last stretch bends sharply down. Otherwise, the energy's length.
 */
size_t tr_fade_out_start(const tr_energy *energy);

#endif
